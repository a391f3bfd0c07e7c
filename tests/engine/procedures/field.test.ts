import { describe, expect, test } from 'vitest';
import { checkRules } from '../../../src/engine/audit/check-rules.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { mean } from '../../../src/engine/statistics.js';
import { summaryOf } from '../../support/cases.js';
import { faultsIn, makeImages, range } from '../../support/engine.js';
import { sit } from '../../support/logs.js';
import {
  gridTest,
  madeUpField,
  madeUpFields,
  PERIMETRY,
  scoreFields,
  shareOfDefectsFound,
  sitField,
} from '../../support/model-fields.js';

const RANGE = { min: 0, max: 40 };
const FIELD = { ...RANGE, typical: 27 };
const IMAGES = makeImages(range(0, 40), ['1_1.png']);
const fieldsOf = (kind, count) => range(1, count).map((seed) => madeUpField(kind, seed));
const levelOf = ({ stimulus }) => Number(stimulus.level);

/** Acts for `sit`, from someone who sees exactly the levels up to their threshold, and nothing at the blind spot. */
const seeing = (thresholdAt) => (trial) => {
  const { degrees, blindSpot } = trial.condition;
  const seen = trial.catch !== 'blank' && !blindSpot && levelOf(trial) <= thresholdAt(...degrees);
  return { verdict: seen ? 'correct' : 'timeout' };
};

describe('with the model patient', () => {
  test('it takes under half of the trials of ZEST, is as accurate, and its intervals hold the truth', () => {
    const fields = madeUpFields(24);
    const [ours, zest] = [gridTest(), gridTest({ zest: RANGE })].map((config) => scoreFields(config, fields));
    expect(ours.presentations).toBeLessThan(0.45 * zest.presentations);
    expect(ours.error).toBeLessThan(zest.error);
    expect(Math.min(ours.coverage, ours.meanCoverage)).toBeGreaterThan(0.9);
  });

  test('a lone defect of 20 dB is nearly always found', () => {
    expect(shareOfDefectsFound(gridTest(), fieldsOf('healthy', 60), 20)).toBeGreaterThan(0.85);
  });

  test.for(['24-2', '10-2'])(
    'a sharp edge stays sharp on the %s, and one false press makes no island of sight',
    (grid) => {
      const quadrants = fieldsOf('healthy', 12).map(
        (field) => (x, y) => (x < 0 && y > 0 ? -20 : field(x, y)),
      );
      const { error, grossErrors } = scoreFields(gridTest(undefined, grid), quadrants);
      expect(error).toBeLessThan(1.5);
      expect(grossErrors).toBeLessThan(0.005);
    },
  );

  test('the same answers give the same field when every level is 7 higher', () => {
    const field = madeUpField('arcuate', 3);
    const plain = sitField(gridTest(), field, 1).places;
    const raised = sitField(gridTest({ field: { min: 7, max: 47, typical: 34 } }), field, 1, {
      offset: -7,
    }).places;
    raised.forEach(({ threshold }, index) => expect(threshold - 7).toBeCloseTo(plain[index].threshold, 6));
  });

  test('a typical that is 12 dB too low is put right by a healthy eye', () => {
    const { error, coverage } = scoreFields(
      gridTest({ field: { ...RANGE, typical: 16 } }),
      fieldsOf('healthy', 10),
    );
    expect(error).toBeLessThan(1.6);
    expect(coverage).toBeGreaterThan(0.9);
  });

  test('so is one that is 6 dB too low for the half of an eye that sees', () => {
    const config = gridTest({ field: { min: 0, max: 28, typical: 20 } }, '10-2');
    const { error, coverage } = scoreFields(
      config,
      Array(10).fill((_, y) => (y > 0 ? 0 : 36)),
      { offset: 10 },
    );
    expect([error < 1.5, coverage > 0.9]).toEqual([true, true]);
  });

  test('a lower stopSd takes more trials, and is more accurate', () => {
    const [slow, quick] = [2, 4].map((stopSd) =>
      scoreFields(gridTest({ field: { ...FIELD, stopSd } }), madeUpFields(8)),
    );
    expect(slow.presentations).toBeGreaterThan(1.5 * quick.presentations);
    expect(slow.error).toBeLessThan(0.9 * quick.error);
  });

  test('every place is shown, none too often or twice running, and the order differs with the seed', () => {
    const orders = range(1, 12).map((seed) => {
      const { trials, estimate } = sitField(gridTest(), madeUpField('scotoma', 1), seed);
      for (const { trials: shown, blindSpot } of estimate.conditions) {
        expect(shown).toBeGreaterThanOrEqual(1);
        expect(shown).toBeLessThanOrEqual(blindSpot ? 3 : 8);
      }
      expect(trials.filter(({ condition }, index) => condition === trials[index - 1]?.condition)).toEqual([]);
      return trials.map(({ condition }) => condition);
    });
    for (const index of [0, 1, 20, 80])
      expect(new Set(orders.map((order) => order[index])).size).toBeGreaterThan(4);
  });
});

describe('its result', () => {
  const summaryFor = (acts, keys = {}, options = {}) =>
    summaryOf(sit(gridTest({ field: FIELD, ...keys }), IMAGES, acts, options).text);

  test('is the mean of the places outside the blind spot, which spoils neither its status nor its flags', () => {
    const { conditions, threshold, status, flags, ci95 } = summaryFor(seeing(() => 28));
    const outside = conditions.filter(({ blindSpot }) => !blindSpot);
    expect(threshold).toBeCloseTo(mean(outside.map((place) => place.threshold)), 9);
    expect(Math.abs(threshold - 28.5)).toBeLessThan(1.5);
    expect([outside.length, status, flags]).toEqual([52, 'complete', []]);
    expect(ci95[1] - ci95[0]).toBeLessThan(4);
    expect(conditions.filter(({ blindSpot }) => blindSpot).map((place) => place.threshold < 6)).toEqual([
      true,
      true,
    ]);
  });

  test.for([
    ['a blind eye', -1, 'ceiling', 0],
    ['someone who sees the dimmest level', 99, 'floor', 40],
  ])('is a bound for %s', ([, limit, bound, boundLevel]) => {
    const summary = summaryFor(seeing(() => limit));
    expect(summary).toMatchObject({ status: 'limit', bound, ci95: null });
    expect(Math.abs(summary.boundLevel - boundLevel)).toBeLessThan(0.5);
    expect(summary.conditions.filter((place) => place.bound === bound).length).toBeGreaterThanOrEqual(52);
  });

  test('is flagged if the blind spot is on the other side', () => {
    const leftEye = ({ condition: { degrees }, stimulus }) => ({
      verdict:
        Number(stimulus.level) <= 28 && !(degrees[0] === -15 && Math.abs(degrees[1]) === 3)
          ? 'correct'
          : 'timeout',
    });
    expect(summaryFor(leftEye).flags.map(({ code }) => code)).toContain('other-eye');
  });

  test('is unreliable for someone who presses at random', () => {
    const random = randomFrom(3);
    const pressing = ({ catch: kind }) => ({
      verdict: random.fraction() < 0.5 ? 'timeout' : kind === 'blank' ? 'incorrect' : 'correct',
    });
    expect(summaryFor(pressing, { catchTrials: { blank: '10%' } }).reliability.reliable).toBe(false);
  });

  test('is unharmed by a walk that a pause withdraws', () => {
    const eye = seeing(() => 28);
    const walker = (trial, index) =>
      index >= 40 && index < 70 ? { verdict: 'timeout', replies: 'away' } : eye(trial);
    const { threshold, withdrawn } = summaryFor(walker, { pauseAfter: 6 });
    expect(withdrawn).toBeGreaterThanOrEqual(24);
    expect(Math.abs(threshold - summaryFor(eye).threshold)).toBeLessThan(0.7);
  });

  test('is missing at every place if the test was cut short, or a trial was lost', () => {
    const statuses = ({ conditions }) => [
      ...new Set(conditions.map(({ status, threshold }) => `${status} ${threshold}`)),
    ];
    const eye = seeing(() => 28);
    expect(statuses(summaryFor((trial, index) => index < 60 && eye(trial)))).toEqual(['cut-short null']);
    const { text } = sit(gridTest(), IMAGES, eye);
    const holed = text.replace(/^\d+\|next_question\|30\b[^]*?(?=^\d+\|next_question\|31\b)/m, '');
    expect(holed.length).toBeLessThan(text.length);
    expect(statuses(summaryOf(holed))).toEqual(['damaged null']);
  });
});

test('an easy catch trial never goes to a blind place that had one false press', () => {
  const pressed = new Set();
  const half = seeing((x) => (x < 0 ? -1 : 30));
  const { written } = sit(
    gridTest({ field: FIELD, catchTrials: { easy: '30%' } }),
    IMAGES,
    (trial, index) => {
      const { name, degrees, blindSpot } = trial.condition;
      const slips =
        index > 50 &&
        !trial.catch &&
        (blindSpot || degrees[0] < -5) &&
        pressed.size < 3 &&
        !pressed.has(name);
      if (slips) pressed.add(name);
      return slips ? { verdict: 'correct' } : half(trial);
    },
  );
  const easy = written.filter(({ trial }) => trial.catch === 'easy');
  expect([pressed.size, easy.length > 20]).toEqual([3, true]);
  expect(easy.filter(({ verdict }) => verdict !== 'correct')).toEqual([]);
});

test('a log with no seed is held to the rules', () => {
  const config = gridTest();
  const { text } = sit(
    config,
    IMAGES,
    seeing(() => 28),
  );
  const differenceIn = (changed) => checkRules(readLogs(changed)[0], config.procedure).difference?.message;
  expect(differenceIn(text)).toBeUndefined();
  expect(differenceIn(text.replace(/(presented_image\|)\d+/, '$11'))).toMatch(
    /^The level should be \d+, not 1$/,
  );
  expect(differenceIn(text.replace(/(\|condition\|).*/, '$1(3, 3)'))).toBe("This condition can't come next");
});

describe('bad input is an error at its line', () => {
  const faultsWith = (keys) =>
    faultsIn({ ...PERIMETRY, conditions: { grid: '10-2' }, field: FIELD, ...keys });
  const at = (x) => ({ name: `at ${x}`, at: [`${x}px`, 0] });

  test.for([
    ['several buttons', { buttons: ['Left', 'Right'] }, 'field-needs-one-button at field:'],
    ['no conditions', { conditions: undefined }, 'field-needs-places at field:'],
    [
      'conditions with no places',
      { conditions: [{ name: 'a' }, { name: 'b' }] },
      'field-needs-places at field:',
    ],
    [
      'two at one place',
      { conditions: [at(5), { ...at(5), name: 'again' }] },
      'field-needs-places at field:',
    ],
    ['201 places', { conditions: range(1, 201).map(at) }, 'list-too-long at conditions:'],
    ['levels 2 dB apart', { scale: { unit: 'dB', step: 2 } }, 'field-needs-decibels at field:'],
    ['levels in cd/m²', { scale: { unit: 'cd/m²' } }, 'field-needs-decibels at field:'],
    ['lower levels that are harder', { harder: 'lower' }, 'field-needs-decibels at field:'],
    ['no typical', { field: RANGE }, 'missing-key at field:'],
    ['a typical far outside the range', { field: { ...RANGE, typical: 270 } }, 'bad-range at typical: 270'],
    ['too many levels', { field: { ...FIELD, max: 999 } }, 'grid-too-large at max: 999'],
  ])('%s', ([, keys, fault]) => {
    expect(faultsWith(keys)).toEqual([fault]);
  });

  test('but luminances that fall by 1 dB are accepted', () => {
    expect(faultsWith({ scale: { unit: 'cd/m²', atZero: 316, logStep: -0.1 } })).toEqual([]);
  });
});
