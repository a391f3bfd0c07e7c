import { expect, test } from 'vitest';
import { signedMean, signedQuantile, signedText } from '../../../src/engine/analysis/signed-values.js';

const valuesOf = (text) =>
  text
    .split(' ')
    .map((word) => ({ sign: /^[<>~]?/.exec(word)[0], value: Number(word.replace(/^[<>~]/, '')) }));

test.each([
  ['1 2 4', '2'],
  ['1 2 >9', '2'],
  ['<0 2 >9', '2'],
  ['1 >9 >9', '>9'],
  ['<0 <0 <0', '<0'],
  ['1 >9', '>5'],
  ['<0 >9', '~4.5'],
  // A bound that ranks below the median may truly lie above it.
  ['>1 2 4', '>2'],
  ['>1 2 2', '2'],
  ['1 ~2 4', '~2'],
])('the median of %s is %s', (values, median) => {
  expect(signedText(signedQuantile(valuesOf(values), 0.5))).toBe(median);
});

test('a quartile can be a bound where the median is none', () => {
  const quartiles = [0.25, 0.5, 0.75].map((share) => signedQuantile(valuesOf('1 2 3 >9 >9'), share));
  expect(quartiles.map((one) => signedText(one))).toEqual(['2', '3', '>9']);
});

test('any bound makes a mean a bound, and no values have no mean or median', () => {
  const means = ['1 3', '1 2 >9', '<0 3 >9'].map((values) => signedText(signedMean(valuesOf(values))));
  expect(means).toEqual(['2', '>4', '~4']);
  expect([signedMean([]), signedQuantile([], 0.5)]).toEqual([null, null]);
});
