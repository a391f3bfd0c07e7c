// Whether a result is a measurement: bounds, guessing, lost trials, and participants who stop attending.
import { describe, expect, test } from 'vitest';
import { summaryText } from '../../../src/engine/analysis/summary-text.js';
import { randomFrom } from '../../../src/engine/random.js';
import { summaryOf } from '../../support/cases.js';
import { FIGURE_4, FOUR_TWO, makeImages, makeTest, range } from '../../support/engine.js';
import { observer, sit } from '../../support/logs.js';
import { sharesDoubted } from '../../support/observers.js';

const IMAGES = makeImages(range(0, 100), ['1_1.png', '2_1.png']);
const SPOTS = makeImages(range(0, 100), ['1_1.png']);
const ACUITY = {
  scale: { unit: 'logMAR', step: 0.1 },
  questPlus: { min: 0, max: 13, trials: 24 },
  buttons: ['Up', 'Right', 'Down', 'Left'],
};
const PERIMETRY = {
  harder: 'higher',
  buttons: ['Seen'],
  timing: { stimulus: '200ms', responseWindow: '1.5s' },
};
const PLACES = ['a', 'b', 'c'].map((name, index) => ({ name, at: [`${100 * index}px`, 0] }));

const summaryAfter = (keys, acts, images = IMAGES, seed = 1) =>
  summaryOf(sit(makeTest(keys), images, acts, { seed }).text);
const codesOf = ({ flags }) => flags.map(({ code }) => code);
/** Returns the acts of someone who sees every spot up to their threshold in dB, which may differ by place. */
const seesUpTo = (threshold) => (trial) => ({
  verdict:
    Number(trial.stimulus.level) <= (threshold[trial.condition?.name] ?? threshold) ? 'correct' : 'timeout',
});
const guesser = (seed, chance) => {
  const random = randomFrom(seed);
  return () => ({ verdict: random.fraction() < chance ? 'correct' : 'incorrect' });
};

describe('bounds', () => {
  test('no correct answer in 24 is a bound at the easiest level, with no interval, and is at chance', () => {
    const summary = summaryAfter(ACUITY, 'W'.repeat(24));
    expect(summary).toMatchObject({
      status: 'limit',
      bound: 'ceiling',
      boundLevel: 13,
      boundValue: 1.3,
      threshold: expect.closeTo(13, 2),
      sd: expect.closeTo(0.01, 1),
      ci95: null,
      valueCi95: null,
      atChance: true,
    });
    expect(codesOf(summary)).toEqual(['ended-at-limit', 'at-chance']);
  });

  test('an eye better than the range is a bound at the hardest level', () => {
    expect(summaryAfter(ACUITY, 'C'.repeat(24))).toMatchObject({
      bound: 'floor',
      boundValue: 0,
      atChance: false,
    });
  });

  test.for([
    [{ min: 0, max: 31 }, -1, 'ceiling', 0],
    [{ min: 10, max: 40 }, 0, 'ceiling', 10],
    [{ min: 10, max: 40, prior: { mean: 30, sd: 6 } }, 0, 'ceiling', 10],
    [{ min: 10, max: 30 }, 38, 'floor', 30],
  ])('a one-button ZEST %j with a true %i dB is a bound at its %s', ([zest, truth, bound, boundLevel]) => {
    const summary = summaryAfter({ ...PERIMETRY, zest }, seesUpTo(truth), SPOTS);
    expect(summary).toMatchObject({ status: 'limit', bound, boundLevel, ci95: null });
    expect(codesOf(summary)).toEqual(['ended-at-limit']);
  });

  test('a narrow prior that stops a ZEST far from either end gives no bound, and someone blind is still flagged', () => {
    const keys = { ...PERIMETRY, zest: { min: 0, max: 36, prior: { mean: 24, sd: 2 } } };
    for (const truth of [26, -1])
      expect(summaryAfter(keys, seesUpTo(truth), SPOTS)).toMatchObject({
        status: 'complete',
        bound: null,
        flags: [{ code: 'near-limit' }],
      });
  });

  test('no fitted number is printed beside a Bayesian bound', () => {
    const summary = summaryAfter(ACUITY, 'C'.repeat(24));
    const fit = { threshold: 1.5, ci95: [1, 2], width: 2, lapse: 0, guess: 0.25, curve: 'normal' };
    const text = summaryText(summary, { fit: () => ({ fit, noFit: null }) });
    expect(text).toContain('Fitted threshold: none, as the result is only a bound');
    expect(text).not.toContain('1.5');
  });

  test('a result that may lie past an end is flagged, and no interval leaves the range', () => {
    const keys = { questPlus: { min: 0, max: 13, trials: 24 } };
    const results = range(1, 60).map((seed) => summaryAfter(keys, observer(seed % 2 ? 1 : 12, 2, seed, 0)));
    const near = results.filter(({ nearLimit }) => nearLimit);
    expect(new Set(near.map(({ nearLimit }) => nearLimit))).toEqual(new Set(['floor', 'ceiling']));
    for (const one of near)
      expect([one.status, codesOf(one)]).toEqual(['complete', expect.arrayContaining(['near-limit'])]);
    const ends = results.flatMap(({ ci95 }) => ci95 ?? []);
    expect([Math.min(...ends), Math.max(...ends)]).toEqual([0, 13]);
  });

  test('a mean over places counts a bound as its end, and has no interval', () => {
    const keys = { ...PERIMETRY, zest: { min: 10, max: 40 }, conditions: PLACES };
    const field = summaryAfter(keys, seesUpTo({ a: 25, b: 28, c: 0 }), SPOTS);
    const [a, b, c] = field.conditions;
    expect([a.status, b.status, c.status]).toEqual(['complete', 'complete', 'limit']);
    expect(field).toMatchObject({ status: 'limit', bound: 'ceiling', ci95: null });
    expect(field.boundLevel).toBeCloseTo((a.threshold + b.threshold + 10) / 3, 9);
    expect(summaryAfter(keys, seesUpTo(25), SPOTS).ci95).toHaveLength(2);
  });

  describe.for([
    ['ZEST', { zest: { min: 0, max: 40 } }],
    ['QUEST+', { questPlus: { min: 0, max: 20 } }],
  ])('%s', ([, keys]) => {
    test.for([1, 2, 3, 4])(
      'with %i buttons, doubts those beyond the range and spares the rest',
      (buttons) => {
        const { middle, ...beyond } = sharesDoubted(keys, buttons, 300);
        for (const [who, share] of Object.entries(beyond)) expect(share, who).toBeGreaterThanOrEqual(0.95);
        expect(middle).toBeLessThanOrEqual(0.03);
      },
    );
  });
});

describe('at-chance', () => {
  const shareAtChance = (keys, actsOf) =>
    range(1, 100).filter((seed) => summaryAfter(keys, actsOf(7919 * seed), IMAGES, seed).atChance).length /
    100;
  const mocs = { mocs: { levels: { 10: 15, 20: 15, 30: 15, 40: 15, 50: 15, 60: 15 } } };

  test('constant stimuli flag guessers, and not someone who sees only the easiest level', () => {
    expect(shareAtChance(mocs, (seed) => guesser(seed, 0.5))).toBeGreaterThanOrEqual(0.92);
    expect(shareAtChance(mocs, (seed) => observer(55, 2, seed, 0))).toBeLessThanOrEqual(0.03);
  });

  test('a staircase seldom flags someone who sees', () => {
    const keys = { staircases: [FIGURE_4] };
    expect(shareAtChance(keys, (seed) => observer(40, 8, seed, 0))).toBeLessThanOrEqual(0.03);
  });

  test('the easier levels are the low ones when higher is harder, and named levels count as one', () => {
    const onlyAt = (easy) => (trial, index) => ({
      verdict: trial.stimulus.level === easy || index % 5 < 2 ? 'correct' : 'incorrect',
    });
    const higher = { ...mocs, harder: 'higher' };
    expect(summaryAfter(higher, onlyAt('10')).atChance).toBe(false);
    expect(summaryAfter(higher, onlyAt('60')).atChance).toBe(true);
    const named = [{ mocs: { levels: { low: 10, high: 10 } } }, makeImages(['low', 'high'])];
    expect(summaryAfter(named[0], 'CW'.repeat(10), named[1]).atChance).toBe(true);
    expect(summaryAfter(named[0], 'CCCW'.repeat(5), named[1]).atChance).toBe(false);
  });

  test('a design with no chance level is not judged, unless it is given one', () => {
    const rare = 'WWWWC'.repeat(18);
    const yesOrNo = sit(makeTest(mocs), SPOTS, rare).text;
    expect(summaryOf(yesOrNo).atChance).toBe(false);
    expect(summaryOf(yesOrNo, { guess: 0.2 }).atChance).toBe(true);
    const choice = sit(makeTest(mocs), IMAGES, rare).text;
    expect([summaryOf(choice).atChance, summaryOf(choice, { guess: 0 }).atChance]).toEqual([true, false]);

    const matching = { staircases: [{ ...FIGURE_4, correctToHarder: 1, steps: [2, 2] }] };
    expect(summaryAfter(matching, 'WWWWWCW')).toMatchObject({ status: 'complete', atChance: false });
    expect(summaryAfter({ ...matching, buttons: ACUITY.buttons }, 'WWWWWWWWCW').atChance).toBe(true);
  });

  test('a mean that takes in a guessed threshold is at chance, though most of its places are not', () => {
    const keys = { staircases: [{ ...FIGURE_4, steps: [2, 2] }], conditions: PLACES };
    const answers = { a: [...'CCWCC'], b: [...'CCWCC'], c: [...'WWWWWWWWCCW'] };
    const summary = summaryAfter(keys, ({ condition }) => ({
      verdict: answers[condition.name].shift() === 'C' ? 'correct' : 'incorrect',
    }));
    expect(summary.conditions.map(({ atChance }) => atChance)).toEqual([false, false, true]);
    expect(summary).toMatchObject({ status: 'complete', atChance: true });
  });

  test('a long test that is clearly above chance is not flagged, however poor', () => {
    expect(summaryAfter({ mocs: { levels: { 10: 400 } } }, 'CCCWW'.repeat(80)).atChance).toBe(false);
  });

  test('one button has no chance level, and a survey has too few answers', () => {
    expect(summaryAfter({ ...PERIMETRY, mocs: { levels: { 5: 20 } } }, 'T'.repeat(20), SPOTS).atChance).toBe(
      false,
    );
    expect(summaryAfter({ mocs: { levels: { 1: 1 } } }, 'W').flags).toEqual([]);
  });

  test('the flag names the conditions, and the test itself is at chance only if most of them are', () => {
    const keys = { ...ACUITY, conditions: PLACES };
    const blindAt = (names) => (trial) => ({
      verdict: !names.includes(trial.condition.name) && trial.stimulus.level > 5 ? 'correct' : 'incorrect',
    });
    const one = summaryAfter(keys, blindAt(['b']));
    expect([one.atChance, ...one.conditions.map(({ atChance }) => atChance)]).toEqual([
      false,
      false,
      true,
      false,
    ]);
    expect(one.flags.find(({ code }) => code === 'at-chance').message).toMatch(/1 condition: b$/);
    expect(summaryAfter(keys, blindAt(['a', 'b'])).atChance).toBe(true);
  });
});

describe('a log that has lost a trial', () => {
  /** Returns the summary of a log without each of its trials in turn, but for the last. */
  function withoutEachTrial(keys) {
    const { text } = sit(makeTest({ ...PERIMETRY, ...keys, conditions: PLACES }), SPOTS, seesUpTo(25));
    const [beginning, ...trials] = text.split(/(?=^\d+\|next_question)/m);
    return trials
      .slice(0, -1)
      .map((_, lost) => summaryOf([beginning, ...trials.toSpliced(lost, 1)].join('')));
  }

  test('gives no ZEST threshold, even where the trials that are left would have stopped it', () => {
    const summaries = withoutEachTrial({ zest: { min: 0, max: 40, stopSd: 1 } });
    expect(new Set(summaries.flatMap(({ conditions }) => conditions.map(({ status }) => status)))).toEqual(
      new Set(['damaged']),
    );
  });

  test('spoils only its own condition in QUEST+, which has a fixed number of trials', () => {
    for (const { conditions } of withoutEachTrial({ questPlus: { min: 0, max: 40, trials: 8 } }))
      expect(conditions.map(({ status }) => status).sort()).toEqual(['complete', 'complete', 'damaged']);
  });
});

describe('attention', () => {
  const field = { ...PERIMETRY, staircases: [FOUR_TWO], estimate: 'lastSeen', conditions: PLACES };
  const awayFor = (trials) => (trial, index) =>
    index >= 3 && index < 3 + trials ? { verdict: 'timeout' } : seesUpTo(26)(trial);

  test('a long run of timeouts at levels easier than one already seen is flagged, with its trials', () => {
    const { flags } = summaryAfter(field, awayFor(12), SPOTS);
    expect(flags).toMatchObject([
      { code: 'stopped-answering', questions: expect.arrayContaining(range(4, 15)) },
    ]);
    expect(codesOf(summaryAfter(field, awayFor(Infinity), SPOTS))).toContain('stopped-answering');
  });

  test('someone who stopped answering is not called reliable for the blanks that they passed', () => {
    const keys = { ...field, catchTrials: { blank: '50%' } };
    const onBlanks = (acts) => (trial, index) => (trial.catch ? { verdict: 'timeout' } : acts(trial, index));
    const summary = summaryAfter(keys, onBlanks(awayFor(Infinity)), SPOTS);
    expect(summary.reliability.blank.shown).toBeGreaterThanOrEqual(6);
    expect(summary.reliability.reliable).toBeNull();
    expect(summaryText(summary)).toContain('Catch trials: not judged, as the participant stopped answering');
  });

  test('a short run is not, and nor is a long one at places that have seen nothing', () => {
    expect(summaryAfter(field, awayFor(4), SPOTS).flags).toEqual([]);
    expect(codesOf(summaryAfter(field, seesUpTo({ a: 26, b: -1, c: -1 }), SPOTS))).toEqual([
      'ended-at-limit',
    ]);
  });

  test('an answer long after a brief stimulus is flagged, with or without a secondary task', () => {
    const keys = { mocs: { levels: { 5: 3 } }, timing: { stimulus: '200ms' } };
    const acts = [9000, 60_000, 500].map((rtMs) => ({ verdict: 'correct', rtMs }));
    for (const more of [{}, { secondary: { buttons: ['T', 'L'] } }])
      expect(summaryAfter({ ...keys, ...more }, acts).flags).toMatchObject([
        { code: 'late-answers', questions: [2] },
      ]);
  });

  test('a slow answer to a stimulus that is still showing is not', () => {
    const { text } = sit(makeTest({ mocs: { levels: { 5: 1 } } }), IMAGES, [
      { verdict: 'correct', rtMs: 60_000 },
    ]);
    expect(summaryOf(text.replace('"askedMs":200', '"askedMs":null')).flags).toEqual([]);
  });
});
