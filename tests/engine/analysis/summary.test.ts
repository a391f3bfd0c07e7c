import { expect, test } from 'vitest';
import { summaryText } from '../../../src/engine/analysis/summary-text.js';
import { summaryCharts } from '../../../src/engine/charts/summary-charts.js';
import { caseText, FIGURE_4_ANSWERS, GLASS, IMAGES, summaryOf } from '../../support/cases.js';
import { FIGURE_4, makeImages, makeTest } from '../../support/engine.js';
import { sit } from '../../support/logs.js';

const summaryAfter = (config, acts, options = {}) => summaryOf(sit(config, IMAGES, acts).text, options);
const MOCS = makeTest({ mocs: { levels: { 5: 8 } } });

test("the text has the lines of the manual's Figure 4, in its order", () => {
  const text = summaryText(
    summaryOf(caseText('app1-staircase.log').replace(/\d+(?=\|exit_test)/, '1378869895')),
    { timeZone: 'Australia/Melbourne' },
  );
  const figure4 = [
    ...['Summary', 'Test date: 11/9/2013 13:24:11', 'Glass staircase', 'Practice: no'],
    ...['Staircase: 0', 'Not seen max: 0', 'Seen min: 0'],
    ...[58, 54, 58, 52, 54, 52].map((level, index) => `Reversal ${index + 1}: ${level}`),
    ...['Start time: 11/9/2013 13:24:11', 'End time : 11/9/2013 13:24:55', 'Duration : 0 minutes 44 seconds'],
  ];
  expect(text.split('\n').filter((line) => figure4.includes(line))).toEqual(figure4);
});

test("times are in the log's own zone unless another is given", () => {
  const summary = summaryOf(sit(GLASS, IMAGES, 'C', { timeZone: 'Asia/Tokyo' }).text);
  expect(summaryText(summary)).toContain('Test date: 3/3/2025 18:00:00');
  expect(summaryText(summary, { timeZone: 'UTC' })).toContain('Test date: 3/3/2025 09:00:00');
});

test('the threshold leaves out two reversals, unless there are under four or the last few are asked for', () => {
  expect(summaryAfter(GLASS, FIGURE_4_ANSWERS).threshold).toBe(54);
  expect(summaryAfter(GLASS, FIGURE_4_ANSWERS, { last: 2 }).threshold).toBe(53);
  const short = makeTest({ staircases: [{ ...FIGURE_4, steps: [8, 4, 4] }] });
  expect(summaryAfter(short, FIGURE_4_ANSWERS).threshold).toBeCloseTo((58 + 54 + 58) / 3);
  const four = makeTest({ staircases: [{ ...FIGURE_4, steps: [8, 4, 4, 2] }] });
  expect(summaryAfter(four, FIGURE_4_ANSWERS).threshold).toBe((58 + 52) / 2);
});

test('the text says why there is no threshold', () => {
  expect(summaryText(summaryAfter(GLASS, 'WCCCW'))).toContain(
    'Threshold: none, as the staircase was cut short',
  );
  const limited = summaryAfter(GLASS, 'T'.repeat(20));
  expect(summaryText(limited)).toContain('Threshold: none, as the staircase hit its limit');
  expect(limited).toMatchObject({
    staircases: [{ notSeenMax: 3 }],
    flags: [{ code: 'ended-at-limit' }, { code: 'at-chance' }],
  });
});

test('reversals made before a staircase hit its limit give no threshold', () => {
  expect(summaryAfter(GLASS, `WCC${'W'.repeat(30)}`)).toMatchObject({
    threshold: null,
    staircases: [{ reversals: [58, 54], status: 'limit', threshold: null }],
  });
});

test('a staircase that ended before an exit keeps its threshold', () => {
  const pair = makeTest({ staircases: [{ ...FIGURE_4, steps: [8] }, FIGURE_4] });
  const answers = ['incorrect', 'correct', 'correct'];
  const summary = summaryAfter(
    pair,
    ({ staircase }) => answers.length > 0 && { verdict: staircase.index === 0 ? answers.shift() : 'correct' },
  );
  expect(summary).toMatchObject({
    outcome: 'exited',
    threshold: null,
    staircases: [{ threshold: 58 }, { status: 'cut-short' }],
  });
});

test('reaction times have a sample SD, and leave out timeouts', () => {
  const acts = [400, 600, 800].map((rtMs) => ({ verdict: rtMs === 600 ? 'incorrect' : 'correct', rtMs }));
  expect(summaryAfter(MOCS, [...acts, 'T']).levels).toEqual([
    { level: '5', presented: 4, correct: 2, timeouts: 1, rtMeanMs: 600, rtSdMs: 200 },
  ]);
});

test('a survey shows the button pressed', () => {
  const survey = makeTest({ mocs: { levels: '1:1' }, buttons: ['Yes', 'No'] });
  expect(summaryText(summaryOf(sit(survey, makeImages([1], ['1_1.png']), 'W').text))).toContain(
    'Button pressed: 2 (No)',
  );
});

test('each kind of doubt gets its flag, with the questions concerned', () => {
  const correct = (more) => ({ verdict: 'correct', eyes: 200, ...more });
  const acts = [
    correct({ missed: 1 }),
    correct({ overrun: 1, eyes: 219 }),
    { verdict: 'interrupted' },
    correct({ rtMs: 90, eyes: null }),
    correct({ falseAlarm: true, eyes: 221 }),
    correct({ gapOverrun: 140, eyes: 179 }),
    correct({}),
    correct({}),
  ];
  const summary = summaryAfter(MOCS, acts);
  expect(summary.flags.map(({ code, count, questions }) => [code, count, questions])).toEqual([
    ['inexact-timing', 2, [1, 2]],
    ['interrupted', 1, []],
    ['fast-answers', 1, [3]],
    ['false-alarms', 1, []],
    ['distance-moved', 2, [4, 5]],
    ['gap-overrun', 1, [5]],
  ]);
  expect(summary).toMatchObject({ trials: 7, timing: { presentations: 8, inexact: 2, worstErrorMs: 16.8 } });
  expect(summaryAfter(GLASS, FIGURE_4_ANSWERS).flags).toEqual([]);
});

test('a test with no gap is not flagged for the moment that storing an answer takes', () => {
  const acts = [34, 140].map((gapOverrun) => ({ verdict: 'correct', gapOverrun }));
  const flagged = (gapMs) => summaryAfter({ ...MOCS, timing: { ...MOCS.timing, gapMs } }, acts).flags;
  expect([flagged(0), flagged(500)]).toMatchObject([[{ questions: [2] }], [{ questions: [1, 2] }]]);
});

test('an answer is fast below 150 ms, and not at it', () => {
  const acts = [149.9, 150].map((rtMs) => ({ verdict: 'correct', rtMs }));
  expect(summaryAfter(MOCS, acts).flags).toMatchObject([{ code: 'fast-answers', questions: [1] }]);
});

test('a log with no ending is flagged as interrupted, and one that was exited is not', () => {
  expect(summaryOf(caseText('app1-interrupted.log')).flags).toMatchObject([
    { code: 'interrupted', count: 1 },
  ]);
  expect(summaryOf(caseText('app1-exited.log')).flags).toEqual([]);
});

test('the distance between the eyes is judged against its median', () => {
  const acts = [150, 160, 200, 210, 400].map((eyes) => ({ verdict: 'correct', eyes }));
  expect(summaryAfter(MOCS, acts).flags).toMatchObject([{ code: 'distance-moved', questions: [1, 2, 5] }]);
});

test('a trial with a wrong secondary answer is not counted, even if the log ends before saying so', () => {
  const text = caseText('app2-secondary-task.log');
  expect(summaryOf(text)).toMatchObject({
    secondary: { asked: 3, correct: 2 },
    flags: [{ code: 'ignored-trials', questions: [2] }],
  });
  expect(summaryOf(text.slice(0, text.indexOf('1600000008|ignored'))).trials).toBe(1);
});

test('the four charts are right for a one-button test with timeouts, and use no inline style', () => {
  const charts = summaryCharts(summaryOf(caseText('app2-one-button-ceiling.log')));
  const tips = charts.map(({ svg }) => [...svg.matchAll(/<title>(.*?)<\/title>/g)].map((match) => match[1]));
  expect(tips[0]).toEqual(['Level 6: 797 ms']);
  expect(tips[1]).toEqual(
    ['2: 0 of 1', '4: 0 of 1', '6: 1 of 2', '8: 0 of 1', '10: 0 of 2'].map((tip) => `Level ${tip} correct`),
  );
  expect(tips[2]).toEqual(['Staircase 0, reversal 1: 2']);
  expect(tips[3]).toContain('Level 10: 2 presentations');
  expect(charts.map(({ svg }) => svg).join()).not.toMatch(/style/);
});
