import { expect, test } from 'vitest';
import { fitLevels, parseParticipant, parseStudy } from '../../src/index.js';
import { countsIn } from '../support/fit-observers.js';

test("the library's parsers still give the valid tests under their released name", () => {
  const study = parseStudy(
    'tests:\n  - { name: A, images: set, buttons: [L, R], mocs: { levels: { 1: 2 } } }\n',
  );
  const { soundTests } = parseParticipant('tests:\n  - use: A\n  - name: Broken\n', 'p01.yaml', study);
  expect([study.soundTests, soundTests]).toMatchObject([
    [{ test: { name: 'A' } }],
    [{ test: { name: 'A' } }],
  ]);
});

test("a fit's width is still a number in the library when it is unknown, and null as JSON", () => {
  const { fit } = fitLevels(countsIn('steep-counts.csv'));
  expect(fit.width).toBeNaN();
  expect(JSON.parse(JSON.stringify(fit)).width).toBeNull();
});
