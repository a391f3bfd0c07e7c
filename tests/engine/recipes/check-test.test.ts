import { expect, test } from 'vitest';
import { parseStudy } from '../../../src/engine/config/study-file.js';
import { checkAgainstRecipes } from '../../../src/engine/recipes/check-test.js';
import { makeTest } from '../../support/engine.js';

const plan = {
  unit: '%',
  screen: { background: { pixel: 0 } },
  dependsOn: { distance: false, ppi: false },
  mark: null,
  levels: [{ level: 10, asked: 25 }],
};
const codesFor = (scale, unit = '%') =>
  checkAgainstRecipes(
    makeTest({ mocs: { levels: { 10: 1 } }, scale }),
    { planOf: () => ({ path: 'dots.yaml', plan: { ...plan, unit } }), sizesOf: () => [] },
    () => ({ path: '' }),
  ).map(({ code }) => code);

test.for(['%', 'percent', '% coherence', 'Coherence (per cent)'])(
  "a scale in %s is held to a recipe's percentages",
  (unit) => {
    expect([codesFor({ unit }), codesFor({ unit, step: 2.5 })]).toEqual([['recipe-scale'], []]);
  },
);

test.for([
  ['nits', 'cd/m²'],
  ['cd/m^2', 'cd/m²'],
  ['c/deg', 'cycles a degree'],
  ['degrees', 'deg'],
])("a scale in %s is held to a recipe's in %s", ([unit, drawn]) => {
  expect(codesFor({ unit }, drawn)).toEqual(['recipe-scale']);
});

test("a mini's screen needs its ppi", () => {
  const hints = (more) =>
    parseStudy(`display: { screen: 2266x1488${more} }`).problems.map(({ hint }) => hint);
  expect([hints(''), hints(', ppi: 326')]).toEqual([[expect.stringContaining('ppi: 326')], []]);
});
