// A test may show several image sets, or none.
import { expect, test } from 'vitest';
import { testDaemon } from '../support/daemon.js';
import { addAccount, must, ourLog, setZip, stock } from './support/given.js';

const TEXT = `tests:
  - name: Two sets
    images: set
    mocs: { levels: { 1: 2 } }
    buttons: [Left, Right]
    conditions:
      - { name: coarse }
      - { name: fine, images: fine }
  - name: Diary
    questions:
      - { name: sleep, text: How long?, range: [0, 14] }
`;

async function lab() {
  const daemon = await testDaemon();
  await stock(daemon, []);
  const { hash } = await must(daemon, 'PUT', 'images/fine', setZip(['1', '3']));
  await must(daemon, 'PUT', 'participants/p01', { text: TEXT });
  return { daemon, hash };
}

test("a condition's set is checked, counted as used, and sent to a confined device", async () => {
  const { daemon, hash } = await lab();
  const device = await daemon.pair({ participant: 'p01' });
  expect((await daemon.get('participants/p01?format=2', device)).bundles).toMatchObject([
    { name: 'set' },
    { name: 'fine', hash },
  ]);
  expect((await daemon.api('GET', `bundles/${hash}`, undefined, device)).status).toBe(200);
  expect((await daemon.api('DELETE', 'images/fine')).body.error.code).toBe('image-set-in-use');
  expect((await daemon.api('PUT', 'images/fine', setZip(['3']))).body.error.code).toBe('breaks-tests');
  const { body } = await daemon.api('PUT', 'participants/p02', {
    text: TEXT.replace('images: fine', 'images: fien'),
  });
  expect(body.error.problems).toMatchObject([{ code: 'missing-image-set', line: 8 }]);
});

test("the version of a condition's set that a log names outlives the set", async () => {
  const { daemon, hash } = await lab();
  await must(daemon, 'POST', 'logs', ourLog({ bundles: { fine: hash } }));
  const later = await must(daemon, 'PUT', 'images/fine', setZip(['1', '4']));
  expect(later.earlier).toEqual([hash]);
  await must(daemon, 'DELETE', 'participants/p01');
  await daemon.restart();
  await must(daemon, 'DELETE', 'images/fine');
  const statusOf = async (bundle) => (await daemon.api('GET', `bundles/${bundle}`)).status;
  expect([await statusOf(hash), await statusOf(later.hash)]).toEqual([200, 404]);
});

test('a shared test brings all of its sets, or none, and replaces nothing', async () => {
  const { daemon, hash } = await lab();
  const ana = { token: await addAccount(daemon, 'ana') };
  const own = await must(daemon, 'PUT', 'images/fine', setZip(['9']), ana);
  const offer = (name) => must(daemon, 'POST', 'shares', { participant: 'p01', test: name, to: 'ana' });
  const [sets, diary] = [await offer('Two sets'), await offer('Diary')];
  expect([sets.moreImages, diary.images]).toMatchObject([[{ name: 'fine', hash }], { name: '', bytes: 0 }]);
  expect((await daemon.api('POST', `shares/${sets.id}/copy`, {}, ana)).body.error.code).toBe('name-taken');
  await must(daemon, 'POST', `shares/${sets.id}/copy`, { images: 'theirs' }, ana);
  await must(daemon, 'POST', `shares/${diary.id}/copy`, {}, ana);
  await daemon.restart();
  expect((await daemon.get('participants/default', ana)).config.tests).toMatchObject([
    { images: 'theirs', conditions: [{ name: 'coarse' }, { images: 'theirs-fine' }] },
    { name: 'Diary' },
  ]);
  expect(await daemon.get('images', ana)).toMatchObject([
    { hash: own.hash },
    { name: 'theirs' },
    { name: 'theirs-fine', hash },
  ]);
});

test('a log whose first line holds a very large test is still known by its id and participant', async () => {
  const daemon = await testDaemon();
  await must(daemon, 'POST', 'logs', ourLog({ id: 'sitting-1', device: 'x'.repeat(200_000) }));
  expect((await daemon.get('logs')).logs).toMatchObject([{ id: 'sitting-1', participant: 'p01' }]);
});
