import { expect, test } from 'vitest';
import { thresholdCharts } from '../../../src/engine/report/view.js';
import { FOUR_TWO, makeImages, range } from '../../support/engine.js';
import { sit } from '../../support/logs.js';
import { curveTest, parabola } from '../../support/model-curves.js';
import { gridTest } from '../../support/model-fields.js';
import { reportOf, resultsOf, tableOf, tipsOf } from '../../support/results.js';

const IMAGES = makeImages(range(0, 40));
const HEALTHY = parabola(2, 0.5, 3.5, 0.4);
const chartsOf = (text) => thresholdCharts(resultsOf(text)[0]);

function curveLog(curve, day = 4) {
  const act = ({ condition, stimulus }) => ({
    verdict: 3 - stimulus.level / 10 < curve(Number(condition.factors.frequency)) ? 'correct' : 'incorrect',
  });
  return sit(curveTest(), IMAGES, act, { startMs: Date.UTC(2027, 0, day, 9) }).text;
}

test("a csf's chart has its curve, its band, a mark for each frequency, and every trial", () => {
  const [{ title, svg }, ...others] = chartsOf(curveLog(HEALTHY));
  const counts = tipsOf(svg).map((tip) => Number(/ of (\d+) correct$/.exec(tip)?.[1] ?? 0));
  expect([title, others, counts.reduce((a, b) => a + b)]).toEqual(['Contrast sensitivity', [], 50]);
  expect(tipsOf(svg).filter((tip) => tip.includes('95% interval'))).toHaveLength(5);
  expect([svg.includes('<polygon'), svg.includes('<polyline'), svg.includes('NaN')]).toEqual([
    true,
    true,
    false,
  ]);
});

test("a guesser's chart has the trials and no curve", () => {
  const [{ svg }] = chartsOf(sit(curveTest(), IMAGES, 'WWCW'.repeat(13)).text);
  expect([tipsOf(svg).length > 0, /<poly|95%/.test(svg)]).toEqual([true, false]);
});

test("the table has the curve's parameters, and the report follows its area across days", () => {
  const texts = [curveLog(HEALTHY, 4), curveLog((frequency) => HEALTHY(frequency) - 0.5, 11)];
  const curves = resultsOf(texts).map(({ summary }) => summary.csf);
  const columns = ['csfGain', 'csfPeakFrequency', 'csfBandwidth', 'csfTruncation', 'csfArea', 'csfAreaSd'];
  const [row] = tableOf('test', texts);
  Object.values(curves[0]).forEach((value, index) =>
    expect(Number(row[columns[index]])).toBeCloseTo(value, 3),
  );
  expect(tipsOf(reportOf(texts).section('thresholds'))).toEqual(
    curves.map(({ area }, week) => `2027-01-${['04', '11'][week]} 09:00: area ${area.toFixed(2)}`),
  );
});

test('a threshold has the same grey in every map of a test, whatever else was shown that day', () => {
  const config = gridTest({ staircases: [FOUR_TWO], estimate: 'lastSeen' });
  const greyAtCentre = (elsewhere) => {
    const { text } = sit(config, IMAGES, ({ condition, stimulus }) => ({
      verdict:
        Number(stimulus.level) <= (condition.name === '(3, 3)' ? 22 : elsewhere) ? 'correct' : 'timeout',
    }));
    return /<title>\(3, 3\): 22 dB<\/title><rect [^>]*fill="(#\w+)"/.exec(chartsOf(text)[0].svg)[1];
  };
  // 22 is 14/36 of the way from the lightest grey, 244, to the darkest, 30.
  expect([greyAtCentre(10), greyAtCentre(32)]).toEqual(['#a1a1a1', '#a1a1a1']);
});
