import { expect, test } from 'vitest';
import { fitLines } from '../../../src/engine/analysis/fit/fit-text.js';
import { fitFunction, fitLevels } from '../../../src/engine/analysis/fit/fit.js';
import { CURVES } from '../../../src/engine/analysis/fit/sigmoids.js';
import { fitChart } from '../../../src/engine/charts/threshold-charts.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { Result } from '../../../src/engine/report/result.js';
import { resultTable } from '../../../src/engine/report/tables.js';
import { makeImages, makeTest, range } from '../../support/engine.js';
import { constantRun, countsIn, fitData } from '../../support/fit-observers.js';
import { sit } from '../../support/logs.js';

const SIX = range(1, 6);

test.each(CURVES)('one level on the rise places a %s threshold, and leaves the width unknown', (curve) => {
  const { fit } = fitLevels(countsIn('steep-counts.csv'), { curve });
  expect(fit.width).toBeNull();
  expect(fit.threshold).toBeCloseTo(4, 1);
  expect(fit.ci95[0]).toBeGreaterThan(3.5);
  expect(fit.ci95[0]).toBeLessThan(3.9);
  expect(fit.ci95[1]).toBeGreaterThan(4.1);
  expect(fit.ci95[1]).toBeLessThan(4.5);
});

test('text and the chart say that a width is unknown, and the chart draws no curve', () => {
  const counts = countsIn('steep-counts.csv');
  const result = fitLevels(counts);
  expect(fitLines(result)[1]).toBe('Function: normal, width unknown, lapse 1.2%, guess 50%');
  const { svg } = fitChart(counts.levels, result.fit);
  expect(svg).toContain('width unknown');
  expect(svg).not.toContain('<polyline');
});

test.each([
  ['two buttons', fitData(SIX, [20, 20, 20, 40, 40, 40], 40), 3, 4],
  ['one button', fitData(SIX, [0, 0, 40, 40, 40, 40], 40, 1), 2, 3],
  ['very many trials', fitData(SIX, [1000, 1000, 1000, 1000, 4000, 4000], 4000, 4), 4, 5],
  ['higher levels harder', { ...fitData(SIX, [40, 40, 20, 20, 20, 20], 40), harder: 'higher' }, 2, 3],
  ['levels crowded at one end', fitData([1, 2, 4, 8, 64, 1024], [0, 0, 40, 40, 40, 40], 40, 1), 2, 4],
])('with %s, a jump has its threshold midway, and an interval from level to level', (_, counts, from, to) => {
  const { fit } = fitLevels(counts);
  expect(fit.width).toBeNull();
  expect(fit.threshold).toBeCloseTo((from + to) / 2, 6);
  expect(fit.ci95[0]).toBeCloseTo(from, 2);
  expect(fit.ci95[1]).toBeCloseTo(to, 2);
});

test('a jump that few trials show could be further down', () => {
  const { fit } = fitLevels(fitData(SIX, [3, 3, 3, 6, 6, 6], 6));
  expect(fit.ci95[0]).toBeLessThan(2.9);
});

test('a level with no trials is left out', () => {
  const { fit } = fitLevels(fitData(SIX, [20, 20, 0, 40, 40, 40], [40, 40, 0, 40, 40, 40]));
  expect(fit.threshold).toBeCloseTo(3, 6);
});

test("a curve's interval takes in a jump that would explain the answers almost as well", () => {
  const { fit } = fitLevels(fitData(SIX, [20, 20, 24, 38, 40, 39], 40));
  expect(fit.width).toBeGreaterThan(1);
  expect(fit.ci95[0]).toBeLessThanOrEqual(3 + 1e-9);
  expect(fit.ci95[1]).toBeGreaterThanOrEqual(4 - 1e-9);
});

test.each([40, 10])(
  'with %i trials a level, intervals cover steep observers, and forecasts agree',
  (trials) => {
    const random = randomFrom(trials);
    const fitted = range(1, 200)
      .map(() => constantRun({ widths: [0.1, 0.5, 1, 2], trials }, random))
      .map(({ truth, data }) => ({ truth, data, fit: fitLevels(data, { curve: truth.curve }).fit }))
      .filter(({ fit }) => fit);
    expect(fitted.length).toBeGreaterThan(190);
    for (const { truth, data, fit } of fitted) {
      expect(fitFunction(data, { curve: truth.curve }).threshold).toBe(fit.threshold);
      expect(fit.ci95[0] <= fit.threshold && fit.threshold <= fit.ci95[1]).toBe(true);
    }
    for (const isUnknown of [true, false]) {
      const own = fitted.filter(({ fit }) => (fit.width === null) === isUnknown);
      const covered = own.filter(
        ({ truth, fit }) => fit.ci95[0] <= truth.threshold && truth.threshold <= fit.ci95[1],
      );
      expect(covered.length / own.length).toBeGreaterThan(0.94);
    }
  },
);

test.each([
  ['floor', 'hardest', 0, 1, fitData(SIX, [14, 16, 18, 19, 20, 20], 20)],
  ['ceiling', 'easiest', 1, 6, fitData(SIX, [10, 10, 10, 11, 13, 17], 20)],
  ['floor', 'hardest', 1, 6, { ...fitData(SIX, [20, 20, 19, 18, 16, 14], 20), harder: 'higher' }],
  ['floor', 'hardest', 0, 1, fitData(SIX, [14, 20, 20, 20, 20, 20], 20)],
])('an interval is cut at the %s of the levels tested, and says so', (end, word, side, level, counts) => {
  const result = fitLevels(counts);
  expect(result.fit.nearLimit).toBe(end);
  expect(result.fit.ci95[side]).toBe(level);
  expect(fitLines(result)[0]).toContain(`, cut at the ${word} level tested)`);
});

test('a jump beyond the levels tested has no threshold', () => {
  expect(fitLevels(fitData(SIX, [34, 40, 40, 40, 40, 40], 40, 1)).noFit.code).toBe('out-of-range');
  expect(fitLevels(fitData(SIX, [0, 0, 0, 0, 0, 8], 40, 1)).noFit.code).toBe('out-of-range');
});

test("a condition's steep fit near the end of its levels is flagged, and its row says so", () => {
  const config = makeTest({ mocs: { levels: { 1: 20, 2: 20, 3: 20, 4: 20 } }, conditions: [{ name: 'a' }] });
  let misses = 0;
  const act = ({ stimulus }) => ({
    verdict: stimulus.level === '1' && misses++ < 6 ? 'incorrect' : 'correct',
  });
  const result = new Result(readLogs(sit(config, makeImages(range(1, 4)), act).text)[0], 1, { fit: true });
  expect(result.summary.flags.map(({ code }) => code)).toContain('near-limit');
  const table = resultTable('condition', { fit: true });
  const cells = table.rowsOf(result).text.trim().split(',');
  const row = Object.fromEntries(table.columns.map((name, index) => [name, cells[index]]));
  expect(row).toMatchObject({ status: 'complete', fitLow: '1', fitWidth: '', fitNearLimit: 'floor' });
});
