// The daemon holds the facts of recipes, and parses and checks tests with them.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { psypad, ROOT, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { addAccount, must, PASSWORD } from './support/given.js';
import { drawnAs, naming, ONE, pictures, showing, TWO, withTests } from './support/recipes.js';

/** Returns a daemon that holds the recipes `gabor` and `gabors`, and these participants. */
async function lab(participants = {}, shared = undefined) {
  const daemon = await testDaemon();
  const one = await drawnAs(daemon, ONE);
  const two = await drawnAs(daemon, TWO, 2);
  await must(daemon, 'POST', 'changes', {
    images: [...one.images, ...two.images],
    recipes: [...one.recipes, ...two.recipes],
    study: shared && withTests(...shared),
    participants: Object.entries(participants).map(([name, tests]) => ({ name, ...withTests(...tests) })),
  });
  const refusal = async (...call) => (await daemon.api(...call)).body.error;
  const withFacts = (facts) => ({ recipes: [{ ...one.recipes[0], facts: { ...ONE, ...facts } }] });
  const recipeNames = async (caller) => (await daemon.get('recipes', caller)).map(({ facts }) => facts.name);
  return { daemon, one, refusal, withFacts, recipeNames };
}

test('new facts alone change the tests that name them, their settings and the revision that a device sees', async () => {
  const { daemon, withFacts } = await lab({ p01: [naming('gabor')], p02: [{ use: 'Named' }] }, [
    naming('gabor'),
  ]);
  const device = await daemon.pair();
  const seen = async () => ({
    records: await Promise.all(
      ['p01', 'p02'].map((name) => daemon.get(`participants/${name}?format=3`, device)),
    ),
    settings: (await daemon.get('overview'))[1].tests[0].settings,
  });
  const before = await seen();
  await must(daemon, 'POST', 'changes', withFacts({ labels: ['Up', 'Down'], design: 'another' }));
  const after = await seen();
  for (const [index, { config, revision, bundles }] of after.records.entries()) {
    expect(config.tests[0].buttons.map(({ text }) => text)).toEqual(['Up', 'Down']);
    expect(revision).not.toBe(before.records[index].revision);
    expect(bundles).toEqual(before.records[index].bundles);
  }
  expect(after.settings).not.toBe(before.settings);
  expect(await daemon.get('recipes')).toMatchObject([{ namedBy: ['p01', 'p02'] }, { namedBy: [] }]);
});

test('facts that would break a test, or are not those of the sets, are refused with the rest of their change', async () => {
  const { daemon, one, refusal, withFacts } = await lab({
    p01: [naming('gabor', { buttons: ['A', 'B'] })],
    p02: [showing('gabor')],
  });
  const before = await daemon.get('recipes');
  const codeOf = async (changes) => {
    const participants = [{ name: 'p03', ...withTests() }];
    return (await refusal('POST', 'changes', { ...changes, participants })).code;
  };
  expect(await codeOf(withFacts({ labels: ['A', 'B', 'C'] }))).toBe('breaks-tests');
  expect(await codeOf(withFacts({ background: '#000000' }))).toBe('breaks-tests');
  expect(await codeOf({ forgetRecipes: ['gabor'] })).toBe('breaks-tests');
  expect(await codeOf(withFacts({ levels: [1, 2, 3] }))).toBe('invalid-image-set');
  expect(await codeOf({ recipes: [{ facts: ONE, hashes: ['0'.repeat(64)] }] })).toBe('conflict');
  expect(await codeOf({ recipes: [...one.recipes, ...withFacts({ name: 'twin' }).recipes] })).toBe(
    'bad-name',
  );
  for (const facts of [
    { name: '../up' },
    { levels: [2, 1] },
    { sets: [] },
    { labels: Array(101).fill(null) },
    { scale: { unit: 'dB' } },
    { more: 'x'.repeat(2 ** 20) },
  ])
    expect(await codeOf(withFacts(facts))).toBe('bad-request');
  expect(await daemon.get('recipes')).toEqual(before);
  expect((await daemon.api('GET', 'participants/p03')).status).toBe(404);
});

test('a set that is replaced without facts takes them with it, unless a test names the recipe', async () => {
  const { daemon, refusal, recipeNames } = await lab({ p01: [showing('gabor')] }, [naming('gabors')]);
  expect(await refusal('PUT', 'images/gabors.4-cpd', pictures(9))).toMatchObject({
    code: 'breaks-tests',
    message: expect.stringContaining('the recipe gabors'),
    problems: [{ path: 'study.yaml', line: 3 }],
  });
  await must(daemon, 'PUT', 'images/gabor', pictures(9));
  expect(await recipeNames()).toEqual(['gabors']);
  expect((await refusal('PUT', 'participants/p02', withTests(naming('gabor')))).problems).toMatchObject([
    { code: 'unknown-recipe' },
  ]);
  // The facts are true again of the pixels that they came with.
  await must(daemon, 'PUT', 'images/gabor', pictures(10));
  expect(await recipeNames()).toEqual(['gabor', 'gabors']);
});

test("a recipe's sets can be removed, singly or together, once no test needs them", async () => {
  const { daemon, refusal, recipeNames } = await lab({ p01: [showing('gabor')] }, [naming('gabors')]);
  for (const path of ['images/gabors.1-cpd', 'recipes/gabors', 'recipes/gabor'])
    expect((await refusal('DELETE', path)).code).toBe('image-set-in-use');
  await must(daemon, 'POST', 'changes', {
    study: withTests(),
    participants: [{ name: 'p01', ...withTests() }],
  });
  await must(daemon, 'DELETE', 'recipes/GABORS');
  expect((await daemon.get('images')).map(({ name }) => name)).toEqual(['gabor']);
  await must(daemon, 'DELETE', 'images/gabor');
  expect(await recipeNames()).toEqual([]);
});

describe('a test on the images of a recipe', () => {
  test('is refused if it contradicts the recipe, from a computer or a device, and in the study file', async () => {
    const { daemon, refusal } = await lab({ p01: [showing('gabors.1-cpd')] });
    const device = await daemon.pair({ participant: 'p01', mayEdit: true });
    const scale = { ...ONE.scale, atZero: 0.02 };
    for (const [key, value] of Object.entries({ background: '#000000', distance: '40cm', ppi: 326, scale })) {
      const file = withTests(showing('gabors.1-cpd', { [key]: value }));
      for (const { problems } of [
        await refusal('PUT', 'participants/p01', file),
        await refusal('PUT', 'participants/p01?format=3', file, device),
        await refusal('POST', 'changes', { study: file }),
      ])
        expect(problems).toMatchObject([{ code: `recipe-${key}`, line: expect.any(Number) }]);
    }
  });

  test('that was stored before the facts came is still served, and blocks only new contradictions', async () => {
    const daemon = await testDaemon();
    const { images, recipes } = await drawnAs(daemon, ONE);
    const wrong = showing('gabor', { background: '#000000' });
    const participants = [
      { name: 'p01', ...withTests(wrong) },
      { name: 'p02', ...withTests({ use: 'Shown' }) },
    ];
    await must(daemon, 'POST', 'changes', { images, participants, study: withTests(wrong) });
    const before = await daemon.get('participants/p01');

    await must(daemon, 'POST', 'changes', { recipes });
    expect(await daemon.get('participants/p01')).toEqual(before);
    await must(daemon, 'POST', 'changes', { study: withTests(wrong, naming('gabor')) });
    await must(daemon, 'PUT', 'participants/p01', withTests({ ...wrong, enabled: false }, naming('gabor')));
    await must(daemon, 'POST', 'changes', await drawnAs(daemon, ONE, 2));

    for (const [name, tests] of [
      ['p01', showing('gabor', { background: '#111111' })],
      ['p03', wrong],
      ['p03', { use: 'Shown' }],
    ]) {
      const { body } = await daemon.api('PUT', `participants/${name}`, withTests(tests));
      expect(body.error.problems).toMatchObject([{ code: 'recipe-background' }]);
    }
  });
});

describe('a device', () => {
  const SHARED = [
    showing('gabor'),
    naming('gabor'),
    naming('gabors', { name: 'Both' }),
    { use: 'Both', name: 'Again' },
  ];
  const sharedNames = ({ study }) => parse(study.text).tests.map(({ name }) => name);

  test('with an older player gets no test that names a recipe, in the study file or out of it', async () => {
    const { daemon } = await lab({ p01: [{ use: 'Shown' }, { use: 'Named' }] }, SHARED);
    const device = await daemon.pair({ mayEdit: true });
    expect((await daemon.get('participants/p01?format=2', device)).withheld).toEqual(['Named']);
    const old = await daemon.get('device?format=2', device);
    expect([sharedNames(old), old.recipes]).toEqual([['Shown'], undefined]);
    const updated = await daemon.get('device?format=3', device);
    expect(updated.study.text).toBe((await daemon.get('study')).text);
    expect(updated.recipes).toMatchObject([{ facts: ONE, bundles: [{ name: 'gabor' }] }, { facts: TWO }]);
  });

  test('that is confined learns only of the sets that it shows, and of nothing if its panel is shut', async () => {
    const { daemon, refusal } = await lab({ p01: [showing('gabors.1-cpd')] }, SHARED);
    const pair = (keys) => daemon.pair({ participant: 'p01', mayEdit: true, ...keys });
    expect((await daemon.get('device?format=3', await pair())).recipes).toBeUndefined();
    const device = await pair({ adminPassword: PASSWORD });
    const info = await daemon.get('device?format=3', device);
    expect(sharedNames(info)).toEqual(['Shown']);
    expect(info.recipes).toMatchObject([{ facts: { sets: [{ images: 'gabors.1-cpd' }] }, partial: true }]);
    const refused = await refusal('PUT', 'participants/p01?format=3', withTests(naming('gabors')), device);
    expect(refused.problems).toMatchObject([{ code: 'unknown-recipe' }]);
    expect(JSON.stringify([info, refused])).not.toMatch(/4.cpd/);
  });
});

describe('a copy of an offer', () => {
  test('brings the recipe that its test names, as it was offered, and replaces no other', async () => {
    const { daemon, refusal, recipeNames } = await lab({ p01: [{ use: 'Named' }] }, [naming('gabors')]);
    const ana = { token: await addAccount(daemon, 'ana') };
    const { id } = await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Named', to: 'ana' });
    const { settings } = (await daemon.get('overview'))[1].tests[0];
    await must(daemon, 'POST', 'changes', await drawnAs(daemon, { ...TWO, design: 'later' }, 3));
    const hers = { ...ONE, name: 'gabors', sets: [{ images: 'gabors' }] };
    await must(daemon, 'POST', 'changes', await drawnAs(daemon, hers, 4, ana), ana);

    expect((await refusal('POST', `shares/${id}/copy`, {}, ana)).code).toBe('name-taken');
    expect(await must(daemon, 'POST', `shares/${id}/copy`, { images: 'theirs' }, ana)).toMatchObject({
      recipe: 'theirs',
    });
    await must(daemon, 'POST', `shares/${id}/copy`, { images: 'theirs', test: 'Again' }, ana);
    expect(await recipeNames(ana)).toEqual(['gabors', 'theirs']);
    const { text, bundles } = await daemon.get('participants/default', ana);
    expect(parse(text).tests[0]).toMatchObject({ recipe: 'theirs' });
    expect(bundles.map(({ name }) => name)).toEqual(['theirs.1-cpd', 'theirs.4-cpd']);
    expect((await daemon.get('overview', ana))[0].tests[0].settings).toBe(settings);
  });

  test('brings the recipes and sets of its reference and extras, and is kept from an older player', async () => {
    const arranged = naming('gabors', {
      alternatives: [{}, { onset: '1s' }],
      timing: { stimulus: '200ms' },
      reference: { recipe: 'gabors', level: 1 },
      extras: [{ recipe: 'gabor', level: 2, onset: '2s' }],
    });
    const { daemon, recipeNames } = await lab({ p01: [arranged] });
    const device = await daemon.pair({ participant: 'p01' });
    expect((await daemon.get('participants/p01?format=2', device)).withheld).toEqual(['Named']);
    expect((await daemon.get('participants/p01?format=3', device)).bundles).toHaveLength(3);
    expect((await daemon.api('DELETE', 'recipes/gabor')).status).toBe(409);

    const ana = { token: await addAccount(daemon, 'ana') };
    const { id } = await must(daemon, 'POST', 'shares', { participant: 'p01', test: 'Named', to: 'ana' });
    await must(daemon, 'POST', `shares/${id}/copy`, { images: 'theirs' }, ana);
    expect(await recipeNames(ana)).toEqual(['theirs', 'theirs-gabor']);
    expect(parse((await daemon.get('participants/default', ana)).text).tests).toMatchObject([
      { recipe: 'theirs', reference: { recipe: 'theirs' }, extras: [{ recipe: 'theirs-gabor' }] },
    ]);
    const settingsOf = async (caller) =>
      (await daemon.get('overview', caller)).flatMap(({ tests }) => tests.map(({ settings }) => settings));
    expect(await settingsOf(ana)).toEqual(await settingsOf());
  });

  test('brings the facts of an image set, under its new name', async () => {
    const { daemon } = await lab();
    const ana = { token: await addAccount(daemon, 'ana') };
    const { id } = await must(daemon, 'POST', 'shares', { images: 'gabor', to: null });
    await must(daemon, 'POST', `shares/${id}/copy`, { images: 'stripes' }, ana);
    expect(await daemon.get('recipes', ana)).toMatchObject([
      { facts: { name: 'stripes', sets: [{ images: 'stripes' }] } },
    ]);
  });
});

// That folder is never made again: every later psypad must open it as it is.
test('a stored data folder with recipes opens whole, and so does its backup', async () => {
  const cwd = tempFolder();
  cpSync(join(ROOT, 'fixtures', 'stored', 'data-v1-recipes'), join(cwd, 'data'), { recursive: true });
  const daemon = await testDaemon({ data: join(cwd, 'data') });
  writeFileSync(join(cwd, 'lab.zip'), await daemon.get('backup'));
  expect((await psypad(['restore', 'lab.zip', '--data', 'restored'], { cwd })).status).toBe(0);
  for (const opened of [daemon, await testDaemon({ data: join(cwd, 'restored') })]) {
    expect(await opened.get('recipes')).toMatchObject([
      { facts: { name: 'gabor' }, namedBy: [] },
      { facts: { name: 'gabors' }, namedBy: ['p01'] },
    ]);
    expect((await opened.get('participants/p01')).config.tests).toMatchObject([
      { recipe: { name: 'gabors' }, conditions: [{ name: '1 cpd' }, { name: '4 cpd' }] },
      { images: 'gabor', background: '#000000' },
    ]);
    const [{ id }] = await opened.get('shares');
    expect(await must(opened, 'POST', `shares/${id}/copy`, { images: 'copy' })).toMatchObject({
      recipe: 'copy',
    });
  }
});
