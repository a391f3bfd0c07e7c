import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { psypad, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { GAMMA_CHUNK, png, stills, zip } from '../support/image-files.js';
import { must, ourLog, participantText, setZip, sha256, stock } from './support/given.js';

const bundleFiles = (daemon) =>
  readdirSync(join(daemon.data, 'bundles')).filter((name) => name.endsWith('.zip'));

test('any zip of a set gives the bundle that `psypad bundle` builds, with an index that finds each file', async () => {
  const daemon = await testDaemon();
  const folder = tempFolder({ ...stills(['1', '10', '2'], 'set/'), 'set/background.png': png(9) });
  await psypad(['bundle', 'set', '-o', 'bundle.zip'], { cwd: folder });
  const built = readFileSync(join(folder, 'bundle.zip'));

  const messy = {
    ...stills(['1', '10', '2'], 'My set/'),
    'My set/background.PNG': png(9, { chunks: [GAMMA_CHUNK] }),
    '__MACOSX/._x': 'x',
    'My set/make.m': '',
  };
  const receipt = await must(daemon, 'PUT', 'images/set', zip(messy));
  expect(receipt).toMatchObject({
    name: 'set',
    hash: sha256(built),
    bytes: built.length,
    files: 7,
    levels: ['1', '2', '10'],
    result: 'added',
  });
  expect(receipt.warnings).toHaveLength(2);
  expect(await must(daemon, 'GET', `bundles/${receipt.hash}`)).toEqual(built);
  expect((await must(daemon, 'PUT', 'images/SET', built)).result).toBe('unchanged');

  const index = await must(daemon, 'GET', `bundles/${receipt.hash}/index`);
  expect(
    await must(daemon, 'GET', `bundles/${receipt.hash}/index`, undefined, {
      headers: { 'accept-encoding': 'identity' },
    }),
  ).toEqual(index);
  const { offset, length } = index.entries.find(({ path }) => path === 'background.png');
  const ranged = (range) => daemon.api('GET', `bundles/${receipt.hash}`, undefined, { headers: { range } });
  expect(await ranged(`bytes=${offset}-${offset + length - 1}`)).toMatchObject({ status: 206, body: png(9) });
  expect(await ranged(`bytes=${built.length}-`)).toMatchObject({
    status: 416,
    body: { error: { code: 'bad-range' } },
  });
});

test('a set with errors is refused with its problems, named as the sender knows it', async () => {
  const daemon = await testDaemon();
  const { status, body } = await daemon.api(
    'PUT',
    'images/glass',
    zip({ ...stills(['1']), '1/2_2.png': 'not a picture' }),
  );
  expect([status, body.error.code]).toEqual([422, 'invalid-image-set']);
  expect(body.error.problems).toMatchObject([{ severity: 'error', path: expect.stringMatching(/^glass/) }]);
  expect(JSON.stringify(body)).not.toContain('incoming');
  expect((await daemon.api('PUT', 'images/a%2Fb', setZip(['1']))).body.error.code).toBe('bad-name');
  expect([await must(daemon, 'GET', 'images'), bundleFiles(daemon)]).toEqual([[], []]);
});

test('a new upload under an old name is a new version, and the old one can still be fetched', async () => {
  const daemon = await testDaemon();
  const old = await stock(daemon);
  const { hash, result, usedBy } = await must(daemon, 'PUT', 'images/set', setZip(['1', '2', '3']));
  expect([result, usedBy]).toEqual(['replaced', ['p01']]);
  expect((await must(daemon, 'GET', 'participants/p01')).bundles).toMatchObject([{ name: 'set', hash }]);
  expect(sha256(await must(daemon, 'GET', `bundles/${old}`))).toBe(old);
});

test("a set in use can't be removed, nor replaced by one that breaks a test, unless the test changes with it", async () => {
  const daemon = await testDaemon();
  const old = await stock(daemon, ['p01', 'p02']);
  expect((await daemon.api('DELETE', 'images/set')).body.error).toMatchObject({
    code: 'image-set-in-use',
    message: expect.stringContaining('p01, p02'),
  });
  const refused = await daemon.api('PUT', 'images/set', setZip(['7']));
  expect(refused.body.error.code).toBe('breaks-tests');
  expect(refused.body.error.problems.map(({ path }) => path)).toEqual([
    'participants/p01.yaml',
    'participants/p02.yaml',
  ]);

  const { hash } = await must(daemon, 'POST', 'bundles', setZip(['7']));
  const change = (name) => ({ name, text: participantText(['7']), baseRevision: sha256(participantText()) });
  const images = [{ name: 'set', hash }];
  expect(
    (await daemon.api('POST', 'changes', { images, participants: [change('p01')] })).body.error.code,
  ).toBe('breaks-tests');
  expect(await must(daemon, 'GET', 'participants/p01')).toMatchObject({
    text: participantText(),
    bundles: [{ hash: old }],
  });
  await must(daemon, 'POST', 'changes', { images, participants: [change('p01'), change('p02')] });
  expect(await must(daemon, 'GET', 'participants/p01')).toMatchObject({
    text: participantText(['7']),
    bundles: [{ hash }],
  });
});

test('removing a set frees its versions, but for those that a log names or a device has had', async () => {
  const daemon = await testDaemon({ spawned: true });
  const hashes = [];
  for (const level of ['1', '2', '3', '4'])
    hashes.push((await must(daemon, 'PUT', 'images/set', setZip([level]))).hash);
  const [logged, fetched, , alsoNamed] = hashes;
  await must(daemon, 'POST', 'logs', ourLog({ bundle: logged }));
  await must(daemon, 'GET', `bundles/${fetched}`, undefined, await daemon.pair());
  await must(daemon, 'POST', 'changes', { images: [{ name: 'twin', hash: alsoNamed }] });
  await daemon.restart();
  await must(daemon, 'DELETE', 'images/set');
  const statuses = await Promise.all(
    hashes.map(async (hash) => (await daemon.api('GET', `bundles/${hash}`)).status),
  );
  expect([statuses, bundleFiles(daemon).length]).toEqual([[200, 200, 404, 200], 3]);
});

test('a participant file is stored as typed, and served parsed, under any spelling of its name', async () => {
  const daemon = await testDaemon();
  const hash = await stock(daemon, []);
  const text = `# Left eye\r\n${participantText(['1'], { images: 'SET', enabled: false })}`;
  await must(daemon, 'PUT', 'participants/Zoë 1', { text, baseRevision: null });
  const device = await daemon.pair();
  expect(
    await must(daemon, 'GET', `participants/${encodeURIComponent(' zoe\u0308 1')}`, undefined, device),
  ).toMatchObject({
    name: 'Zoë 1',
    text,
    revision: sha256(text),
    config: { enabled: false, tests: [{ name: 'Simple', buttons: [{ text: 'Left' }, { text: 'Right' }] }] },
    bundles: [{ name: 'SET', hash }],
  });
  expect(await must(daemon, 'GET', 'participants', undefined, device)).toMatchObject([
    { name: 'default', tests: 0 },
    { name: 'Zoë 1', tests: 1, enabled: false },
  ]);
  expect(await must(daemon, 'GET', 'images', undefined, device)).toMatchObject([{ name: 'set', usedBy: [] }]);
});

test('a participant file with errors, or a name that no file can have, is refused', async () => {
  const daemon = await testDaemon();
  await stock(daemon, []);
  const refusal = async (name, text) =>
    (await daemon.api('PUT', `participants/${name}`, { text, baseRevision: null })).body.error;
  expect((await refusal('p01', 'tests: [')).problems).toMatchObject([
    { code: 'yaml-syntax', path: 'participants/p01.yaml' },
  ]);
  expect((await refusal('p01', participantText(['9']))).problems).toMatchObject([
    { line: 6, message: expect.stringContaining('level 9') },
  ]);
  expect((await refusal('p01', participantText(['1'], { images: 'sat' }))).problems).toMatchObject([
    { code: 'missing-image-set', hint: expect.stringContaining('"set"') },
  ]);
  expect((await refusal('p01', `#${'x'.repeat(2 ** 20)}`)).problems).toMatchObject([
    { code: 'file-too-large' },
  ]);
  for (const name of ['Admin', '..%2Fx', 'con']) expect((await refusal(name, '')).code).toBe('bad-name');
  expect((await refusal('p01', 7)).code).toBe('bad-request');
  expect(await must(daemon, 'GET', 'participants')).toHaveLength(1);
});

test('of two edits from one revision only the first is taken, unless the second is forced', async () => {
  const daemon = await testDaemon();
  await stock(daemon);
  const baseRevision = sha256(participantText());
  const put = (description, more) =>
    daemon.api('PUT', 'participants/p01', {
      text: participantText(['1'], { description }),
      baseRevision,
      ...more,
    });
  const replies = await Promise.all([put('a'), put('b')]);
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
  const winner = replies.find(({ status }) => status === 200).body.config.description;
  expect((await put(winner)).status).toBe(200);
  expect((await put('c', { baseRevision: null })).body.error).toMatchObject({
    code: 'conflict',
    message: 'There is already a participant p01',
  });
  expect((await put('c', { force: true })).body.config.description).toBe('c');
  await must(daemon, 'DELETE', 'participants/p01');
  expect((await put('d')).body.error.message).toBe('p01 is no longer on the daemon');
});

test('default always exists, and gives way to a first push but not to a second', async () => {
  const daemon = await testDaemon();
  expect((await daemon.api('DELETE', 'participants/Default?logs=delete')).body.error.code).toBe(
    'default-participant',
  );
  const put = async (text) =>
    (await daemon.api('PUT', 'participants/default', { text, baseRevision: null })).status;
  expect([await put('description: one'), await put('description: two')]).toEqual([200, 409]);
});

test('earlier revisions can be listed and got back, even after the participant is removed', async () => {
  const daemon = await testDaemon({ spawned: true });
  await stock(daemon);
  const edited = participantText(['2']);
  await must(
    daemon,
    'PUT',
    'participants/p01',
    { text: edited, force: true },
    await daemon.pair({ name: 'Clinic', mayEdit: true }),
  );
  await must(daemon, 'DELETE', 'participants/p01');
  await daemon.restart();
  const revisions = await must(daemon, 'GET', 'participants/p01/revisions');
  expect(revisions).toMatchObject([
    { revision: sha256(edited), savedBy: 'device Clinic' },
    { revision: sha256(participantText()), savedBy: 'owner' },
  ]);
  expect(
    (await must(daemon, 'GET', `participants/p01/revisions/${revisions[1].revision.slice(0, 8)}`)).text,
  ).toBe(participantText());
  expect((await daemon.api('GET', 'participants/p01')).status).toBe(404);
});
