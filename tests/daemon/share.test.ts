import { expect, test } from 'vitest';
import { psypad } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { addAccount, must, participantText, setZip, sha256, stock } from './support/given.js';

async function twoLabs() {
  const daemon = await testDaemon();
  const [hash, token] = await Promise.all([stock(daemon), addAccount(daemon, 'ana')]);
  return { daemon, hash, ana: { token, env: { ...daemon.env, PSYPAD_TOKEN: token } } };
}

test('a set offered to one account can be listed and copied by it alone, and the copy outlives the original', async () => {
  const { daemon, ana } = await twoLabs();
  const bob = { token: await addAccount(daemon, 'bob') };
  const { hash } = await must(daemon, 'PUT', 'images/spare', setZip(['5']));
  const { id } = (
    await psypad(['share', 'images', 'spare', '--to', 'ana', '--format', 'json'], daemon)
  ).json();
  await must(daemon, 'DELETE', 'images/spare');

  expect(await must(daemon, 'GET', 'shares', undefined, bob)).toEqual([]);
  expect((await daemon.api('POST', `shares/${id}/copy`, {}, bob)).status).toBe(404);
  expect((await psypad(['share', 'list'], ana)).stdout).toMatch(
    new RegExp(`${id} +images +spare +owner +ana`),
  );
  expect((await daemon.api('DELETE', `shares/${id}`, undefined, ana)).status).toBe(403);
  expect((await psypad(['share', 'copy', String(id), '--participant', 'p01'], ana)).stderr).toMatch(
    /is an image set, with no test to add/,
  );
  await psypad(['share', 'copy', String(id)], ana);

  await psypad(['share', 'withdraw', String(id)], daemon);
  await must(daemon, 'POST', 'changes', { images: [{ name: 'spare', hash }] });
  await must(daemon, 'DELETE', 'images/spare');
  expect(await must(daemon, 'GET', 'shares', undefined, ana)).toEqual([]);
  expect(await must(daemon, 'GET', 'images', undefined, ana)).toMatchObject([{ name: 'spare', hash }]);
  expect(sha256(await must(daemon, 'GET', `bundles/${hash}`, undefined, ana))).toBe(hash);
});

test('a test offered to all comes with its images, and with nothing about its participant', async () => {
  const { daemon, hash, ana } = await twoLabs();
  const text = participantText(['2'], { description: 'private' }).replace(
    'images: set',
    'images: set # private',
  );
  await must(daemon, 'PUT', 'participants/p01', { text, force: true });
  expect((await psypad(['share', 'test', 'p01', 'simple'], daemon)).status).toBe(2);
  const { id } = (
    await psypad(['share', 'test', 'p01', 'simple', '--all', '--format', 'json'], daemon)
  ).json();

  await must(daemon, 'POST', `shares/${id}/copy`, {}, ana);
  const copy = await must(daemon, 'GET', 'participants/default', undefined, ana);
  expect(copy.config.tests).toEqual((await must(daemon, 'GET', 'participants/p01')).config.tests);
  expect(copy.bundles).toMatchObject([{ name: 'set', hash }]);
  expect(copy.text + JSON.stringify(await must(daemon, 'GET', 'shares', undefined, ana))).not.toMatch(
    /private|p01/,
  );
});

test('a copy never replaces a set or a test, and can take other names', async () => {
  const { daemon, hash, ana } = await twoLabs();
  await must(daemon, 'PUT', 'images/set', setZip(['9']), ana);
  await must(daemon, 'PUT', 'participants/a1', { text: `# Hers\n${participantText(['9'])}` }, ana);
  const { id } = await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Simple', to: null });
  const hintFor = async (names) =>
    (await daemon.api('POST', `shares/${id}/copy`, { participant: 'a1', ...names }, ana)).body.error.hint;
  expect(await hintFor({})).toContain('--images-as');
  expect(await hintFor({ images: 'theirs' })).toContain('--test-as');
  await psypad(
    ['share', 'copy', String(id), '--participant', 'a1', '--images-as', 'theirs', '--test-as', 'Theirs'],
    ana,
  );
  expect(await must(daemon, 'GET', 'participants/a1', undefined, ana)).toMatchObject({
    text: expect.stringContaining('# Hers'),
    config: {
      tests: [
        { name: 'Simple', images: 'set' },
        { name: 'Theirs', images: 'theirs' },
      ],
    },
    bundles: [{ name: 'set' }, { name: 'theirs', hash }],
  });
});
