import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { testDaemon } from '../support/daemon.js';
import { png, wav, zip } from '../support/image-files.js';
import { addAccount, allLogs, caseLog, must, PASSWORD, setZip, stock } from './support/given.js';

const EMAIL = 'ana+lab@example.org';
const TOP = {
  bg: 'background.png',
  t: 'title.png',
  c: 'correct.wav',
  i: 'incorrect.wav',
  on: 'on.wav',
  off: 'off.wav',
  to: 'timeout.wav',
  b1: 'button1.png',
  b2: 'button2.png',
  sb1: 'secondaryButton1.png',
  si1: 'secondaryImage1.png',
};
const PATHS = [
  '1/1_1.png',
  '1/2_1.png',
  '2/1_1/a.png',
  '2/1_1/b.png',
  '2/2_1/a.png',
  '2/2_1/b.png',
  ...Object.values(TOP),
];
const FILES = Object.fromEntries(
  PATHS.map((path, n) => [path, path.endsWith('.wav') ? wav({ samples: n }) : png(n)]),
);

/** Calls as the app does: credentials in the query of a GET, unescaped, and otherwise in the body. */
function appOn(daemon, user_email, user_token) {
  return async (method, path, body) => {
    const query = `${path.includes('?') ? '&' : '?'}user_email=${user_email}&user_token=${user_token}`;
    const response = await fetch(`${daemon.url}${path}${method === 'GET' ? query : ''}`, {
      method,
      headers: { 'content-type': 'application/json' },
      body: method === 'GET' ? undefined : JSON.stringify({ user_email, user_token, ...body }),
    });
    const [type, bytes] = [response.headers.get('content-type'), Buffer.from(await response.arrayBuffer())];
    return { status: response.status, type, body: type.includes('json') ? JSON.parse(bytes) : bytes };
  };
}

const signIn = (daemon, email, password) =>
  appOn(daemon)('POST', '/api/users/sign_in', { user: { email, password } });

function cutOut(file, { g, ...top }) {
  const cut = (start, length) => file.subarray(start, start + length);
  return Object.fromEntries([
    ...g.flatMap((level) =>
      level.i.flatMap(({ n, a, f }) =>
        f.map((frame) => [a ? `${level.n}/${n}/${frame.n}` : `${level.n}/${frame.n}`, cut(frame.s, frame.l)]),
      ),
    ),
    ...Object.keys(top)
      .filter((key) => key.endsWith('_s'))
      .map((key) => [TOP[key.slice(0, -2)], cut(top[key], top[key.replace(/s$/, 'l')])]),
  ]);
}

test("the app signs in, fetches a participant's tests, cuts out every file, uploads its logs and signs out", async () => {
  const daemon = await testDaemon({ args: ['--legacy-app'] });
  const ana = { token: await addAccount(daemon, EMAIL) };
  await must(daemon, 'PUT', 'images/set', zip(FILES), ana);
  const shared = { images: 'set', buttons: ['Left', 'Right'] };
  const staircases = [
    { start: 2, min: 1, max: 2, steps: [1, 1], correctToHarder: 2, wrongToEasier: 1, limitHits: 3 },
  ];
  const tests = [
    { name: 'First', ...shared, staircases, timing: { stimulus: '200ms' } },
    { name: 'Second', ...shared, practice: true, mocs: { levels: { 1: 5 } } },
  ];
  await must(
    daemon,
    'POST',
    'changes',
    {
      participants: [
        { name: 'p01', text: stringify({ tests }) },
        { name: 'off', text: 'enabled: false' },
      ],
    },
    ana,
  );

  expect(await signIn(daemon, EMAIL, 'wrong')).toMatchObject({
    status: 401,
    body: { error: expect.any(String) },
  });
  const { success, auth_token } = (await signIn(daemon, EMAIL, PASSWORD)).body;
  const app = appOn(daemon, EMAIL, auth_token);
  expect([success, (await app('GET', '/api/participants')).body]).toEqual([
    true,
    { participants: [{ username: 'p01', desc: '' }] },
  ]);

  const { configurations } = (await app('GET', '/api/participants/p01')).body;
  expect(configurations).toMatchObject([
    {
      name: 'First',
      enabled: true,
      is_practice: false,
      use_staircase_method: true,
      delta_values: '1,1',
      finite_presentation_time: 0.2,
    },
    {
      name: 'Second',
      is_practice: true,
      questions_per_folder: '1:5',
      image_set_url: expect.stringMatching(/^\/api\/imageset\/\d+\?\d+$/),
    },
  ]);
  const [{ image_set_url, image_set_data }] = configurations;
  const download = await app('GET', image_set_url);
  expect(download.type).toBe('application/octet-stream');
  expect(cutOut(download.body, image_set_data)).toEqual(FILES);

  await must(daemon, 'PUT', 'images/set', zip({ ...FILES, 'title.png': png(200) }), ana);
  expect((await app('GET', '/api/participants/p01')).body.configurations[0].image_set_url).not.toBe(
    image_set_url,
  );

  const logs = [
    { participant: 'p01', timestamp: 1600000000, content: caseLog('app2-floor.log') },
    { timestamp: 1600000000, content: caseLog('app2-secondary-task.log') },
    { participant: 'p01', content: null },
  ];
  for (let times = 0; times < 2; times++)
    expect((await app('POST', '/api/upload_logs', { logs })).body).toEqual({ success: true });
  expect(await allLogs(daemon, ana.token)).toMatchObject([
    { participant: 'p01', text: logs[0].content },
    { participant: null, text: logs[1].content },
    { text: JSON.stringify(logs[2]) },
  ]);
  expect(await must(daemon, 'GET', 'devices', undefined, ana)).toMatchObject([
    { name: 'PsyPad app', originalApp: true, lastSyncAt: expect.any(String) },
  ]);

  expect((await app('DELETE', '/api/users/sign_out')).status).toBe(200);
  expect((await app('GET', '/api/participants')).status).toBe(401);
  expect(daemon.stderr).not.toContain(auth_token);
});

test("the app sees the tests offered to its account, and nothing else of another's", async () => {
  const daemon = await testDaemon({ args: ['--legacy-app'] });
  await Promise.all([stock(daemon, ['p01', 'p02']), addAccount(daemon, EMAIL)]);
  const { auth_token } = (await signIn(daemon, EMAIL, PASSWORD)).body;
  const app = appOn(daemon, EMAIL, auth_token);
  const { id } = await must(daemon, 'POST', 'shares', {
    participant: 'p01',
    test: 'Simple',
    to: EMAIL,
    description: 'Try it',
  });

  const url = `/api/configurations/${id}`;
  expect((await app('GET', '/api/configurations')).body).toEqual({
    configurations: [{ id, name: 'Simple', desc: 'Try it', url }],
  });
  const { name, image_set_url, image_set_data } = (await app('GET', url)).body;
  expect([name, Object.keys(cutOut((await app('GET', image_set_url)).body, image_set_data)).length]).toEqual([
    'Simple',
    4,
  ]);
  await must(daemon, 'DELETE', `shares/${id}`);

  const calls = [
    ['GET', '/api/participants'],
    ['GET', '/api/participants/p02'],
    ['GET', '/api/configurations'],
    ['GET', url],
    ['GET', image_set_url],
    ['POST', '/api/upload_logs', { logs: [] }],
    ['DELETE', '/api/users/sign_out'],
  ];
  const statuses = async (caller) => {
    const found = [];
    for (const call of calls) found.push((await caller(...call)).status);
    return found;
  };
  for (const stranger of [appOn(daemon, EMAIL, ''), appOn(daemon, 'owner', auth_token)])
    expect(await statuses(stranger)).toEqual(calls.map(() => 401));
  expect(await statuses(app)).toEqual([200, 404, 200, 404, 404, 200, 200]);
  const confined = await daemon.pair({ participant: 'p01' });
  expect(await statuses(appOn(daemon, 'owner', confined.token))).toEqual([200, 403, 200, 404, 200, 200, 200]);
});

async function ownersApp(daemon) {
  const email = 'Owner@lab.example';
  await must(daemon, 'PUT', 'accounts/owner/password', { password: PASSWORD });
  expect((await signIn(daemon, email, 'wrong')).status).toBe(401);
  const { auth_token } = (await signIn(daemon, email, PASSWORD)).body;
  return {
    app: appOn(daemon, email, auth_token),
    credentials: { user_email: email, user_token: auth_token },
  };
}

test('what the app would play wrongly is withheld or told of, in its own list and in the log', async () => {
  const daemon = await testDaemon({ args: ['--legacy-app'] });
  await must(daemon, 'PUT', 'images/set', zip(FILES));
  await must(daemon, 'PUT', 'images/stills', setZip(['1', '0,5']));
  const each = { images: 'set', buttons: ['Left', 'Right'], mocs: { levels: { 2: 2 } } };
  const tests = [
    { ...each, name: 'Two frames', movie: { frameTime: '33.3ms' } },
    { ...each, name: 'Nearly one', movie: { frameTime: '17ms' }, showButtons: 'always' },
    { ...each, name: 'Between', movie: { frameTime: '25ms' } },
    { ...each, name: 'Stills', images: 'stills', mocs: { levels: { 1: 2 } }, movie: { frameTime: '25ms' } },
    { ...each, name: 'Comma', images: 'stills', mocs: { levels: { '0,5': 2 } } },
    { ...each, name: 'Left eye', factors: { eye: 'left' } },
    { ...each, name: 'Zest', mocs: undefined, zest: { min: 1, max: 2, stopSd: 0.1 } },
    { name: 'Diary', questions: [{ name: 'headache', text: 'A headache?', choices: ['No', 'Yes'] }] },
  ];
  await must(daemon, 'PUT', 'participants/p01', { text: stringify({ description: 'Left eye', tests }) });
  const { app } = await ownersApp(daemon);

  const { configurations } = (await app('GET', '/api/participants/p01')).body;
  expect(configurations.map((given) => [given.name, given.animation_frame_rate])).toEqual([
    ['Two frames', 2],
    ['Nearly one', 1],
    ['Stills', 2],
  ]);
  const notes = [
    'In the original app, "Nearly one" would show each movie frame for 16.7ms, not 17ms; shows its buttons only with the stimulus, which gives the onset away.',
    '"Between" is withheld from the original app: it would show each movie frame for 33.3ms, not 25ms (give movie.frameTime in whole frames).',
    `"Comma" is withheld from the original app: it has the level "0,5", and the app can't read a comma or a colon (rename the folder).`,
    ...['Left eye', 'Zest', 'Diary'].map(
      (name) =>
        `"${name}" is withheld from the original app: it has a procedure or keys that the app doesn't know (use psypad's player).`,
    ),
  ];
  expect((await app('GET', '/api/participants')).body.participants).toEqual([
    { username: 'p01', desc: `${notes.join(' ')} Left eye` },
  ]);

  await addAccount(daemon, EMAIL);
  const anas = appOn(daemon, EMAIL, (await signIn(daemon, EMAIL, PASSWORD)).body.auth_token);
  await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Zest', to: EMAIL });
  const { id } = await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Comma', to: EMAIL });
  expect((await anas('GET', '/api/configurations')).body).toEqual({ configurations: [] });
  expect(await anas('GET', `/api/configurations/${id}`)).toMatchObject({
    status: 409,
    body: { error: notes[2] },
  });

  await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Diary', to: EMAIL });
  await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Two frames', to: EMAIL });
  expect((await anas('GET', configurations[0].image_set_url)).status).toBe(200);

  await expect.poll(() => daemon.stderr).toContain(`Offer ${id}: ${notes[2]}`);
  expect(daemon.stderr.match(/(?<=p01 of owner: ).*/g)).toEqual(notes);
  expect(daemon.stderr).toContain('The original app needs HTTPS');
});

test("with little memory, a stranger's absurd upload is refused, and the app's logs get in with its token last", async () => {
  const daemon = await testDaemon({
    args: ['--legacy-app'],
    env: { NODE_OPTIONS: '--max-old-space-size=512' },
  });
  const upload = async (body) => {
    const response = await fetch(`${daemon.url}/api/upload_logs`, { method: 'POST', body });
    return [response.status, await response.json()];
  };
  expect(await upload(`{"logs":[${'{},'.repeat(10_000_000)}{}]}`)).toEqual([
    413,
    { success: false, error: "This is over the limit of 100,000 values in one request's JSON" },
  ]);

  const { credentials } = await ownersApp(daemon);
  // Their own commas, brackets and quotes are many more than the limit, and don't count.
  const logs = Array.from({ length: 30 }, (_, n) => ({
    content: `${caseLog('app2-floor.log')}1600000000|note|${n} ${'[{",\\'.repeat(5000)}\n`,
    timestamp: 1600000000,
    participant: 'p01',
  }));
  expect(await upload(JSON.stringify({ logs, ...credentials }))).toEqual([200, { success: true }]);
  expect((await allLogs(daemon)).map(({ text }) => text)).toEqual(logs.map(({ content }) => content));
});
