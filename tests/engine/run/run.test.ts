import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stimulusPath } from '../../../src/engine/image-set.js';
import { randomFrom } from '../../../src/engine/random.js';
import { resumeRun } from '../../../src/engine/run/loop.js';
import { answer, responseFor, start } from '../../../src/engine/run/run.js';
import { FIGURE_4, makeImages, makeTest, play, range, strategyOf } from '../../support/engine.js';

const SEQUENCES = JSON.parse(readFileSync('fixtures/cases/sequences.json', 'utf8'));
const SEEDED = { seed: 2014, numRuns: 300 };
const seeds = fc.nat(2 ** 32 - 1);
const answers = fc.string({ unit: fc.constantFrom('C', 'C', 'W', 'T'), minLength: 60, maxLength: 200 });
const levelsOf = (steps) => steps.map(({ trial }) => trial.stimulus.level);

describe('the seeded order', () => {
  it('draws what nrand48 draws', () => {
    const random = randomFrom(42);
    expect(range(1, 4).map(() => random.draw())).toEqual([8079726, 1506743799, 1977330697, 1139605638]);
  });

  it('takes a seed with its top bit set as a 32-bit state, and a fraction out of 2^31 - 1', () => {
    const test = makeTest({ mocs: { levels: { a: 2 } }, timing: { gap: '1s', gapJitter: '1s' } });
    // Two deals and a shuffle of two come first, so the gap takes the fifth draw. This is what C's nrand48 gives.
    const [, second] = play(test, makeImages(['a'], ['1_1.png']), 4_000_000_000, 'CC').steps;
    expect(second.trial.gapMs).toBeCloseTo((2000 * 956093466) / (2 ** 31 - 1), 9);
  });

  it.each(SEQUENCES)('matches the original for seed $seed', (row) => {
    const method = row.mocs ? { mocs: { levels: row.mocs } } : { staircases: row.staircases };
    const test = makeTest({ ...method, buttons: ['a', 'b', 'c', 'd'].slice(0, row.buttons) });
    const { run, steps } = play(test, makeImages(range(0, 20), row.namesInEveryLevel), row.seed, row.answers);
    const shown = steps.map(
      ({ trial, ids }) => stimulusPath(trial.stimulus) + (ids.includes('reversal') ? '*' : ''),
    );
    expect(shown.join(' ')).toBe(row.shown);
    expect(run).toMatchObject({ trial: null, error: null });
  });

  it('draws each gap evenly around the mean, and never below zero', () => {
    const gaps = (timing) =>
      play(
        makeTest({ mocs: { levels: { a: 400 } }, timing }),
        makeImages(['a']),
        1,
        'C'.repeat(400),
      ).steps.map(({ trial }) => trial.gapMs);
    const [leadIn, ...jittered] = gaps({ gap: '500ms', gapJitter: '100ms' });
    expect(leadIn).toBe(1000);
    expect(Math.min(...jittered)).toBeCloseTo(400, -1);
    expect(Math.max(...jittered)).toBeCloseTo(600, -1);
    expect(Math.min(...gaps({ gapJitter: '100ms' }))).toBeGreaterThanOrEqual(0);
  });
});

describe('a staircase', () => {
  it("reproduces the manual's Figure 4", () => {
    const { run, steps } = play(
      makeTest({ staircases: [FIGURE_4] }),
      makeImages(range(0, 100)),
      1,
      'WCCCWCCCCCCCWCCCW',
    );
    const track = steps.map(({ trial, ids }) => trial.stimulus.level + (ids.includes('reversal') ? '*' : ''));
    expect(track.join(' ')).toBe('50 58 58* 54 54* 58 58* 56 56 54 54 52 52* 54 54* 52 52*');
    expect(steps.at(-1).ids).toEqual([
      'reaction_time',
      'button_press',
      'answer_incorrect',
      'reversal',
      'test_finished',
    ]);
    expect(run.trial).toBeNull();
  });

  const narrow = { ...FIGURE_4, start: 0, max: 2, correctToHarder: 1, limitHits: 2 };

  it('counts floor and ceiling hits apart, and ends at the limit with no reversal', () => {
    const { steps } = play(makeTest({ staircases: [narrow] }), makeImages([0, 2]), 1, 'CWWCCC');
    expect(steps.map(({ ids }) => ids.slice(3))).toEqual([
      ['hit_floor'],
      ['reversal'],
      ['hit_ceiling'],
      ['reversal'],
      ['hit_floor', 'reached_maximum_floor_ceiling_hits', 'test_finished'],
    ]);
  });

  it('counts a move that a limit cancels, so that the next move the other way is a reversal', () => {
    const test = makeTest({ staircases: [{ ...FIGURE_4, start: 0 }] });
    const { run, steps } = play(test, makeImages(range(0, 8)), 1, 'CCW');
    expect([steps[2].ids.at(-1), run.trial.stimulus.level]).toEqual(['reversal', '4']);
  });

  it('counts a timeout at the ceiling as a hit, but logs none', () => {
    const { steps } = play(makeTest({ staircases: [{ ...narrow, start: 2 }] }), makeImages([2]), 1, 'TTT');
    expect(steps.map(({ ids }) => ids)).toEqual([
      ['response_window_timeout'],
      ['response_window_timeout', 'test_finished'],
    ]);
  });

  it('ends with an error at a level that has no stimuli', () => {
    const { steps } = play(makeTest({ staircases: [FIGURE_4] }), makeImages([50]), 1, 'WW');
    expect(steps).toHaveLength(1);
    expect(steps[0].events.at(-1)).toEqual({ id: 'error', data: 'image not found' });
  });

  const rules = fc
    .record({
      bounds: fc.array(fc.integer({ min: -5, max: 30 }), { minLength: 3, maxLength: 3 }),
      steps: fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 8 }),
      correctToHarder: fc.integer({ min: 1, max: 3 }),
      wrongToEasier: fc.integer({ min: 1, max: 3 }),
      limitHits: fc.integer({ min: 1, max: 5 }),
    })
    .map(({ bounds, ...rest }) => {
      const [min, start, max] = bounds.sort((a, b) => a - b);
      return { min, start, max, ...rest };
    });

  it('stays in range, whatever the answers', () => {
    const images = makeImages(range(-5, 30));
    const property = (staircases, seed, letters) => {
      const played = play(makeTest({ staircases }), images, seed, letters);
      const strays = played.steps.filter(({ trial: { stimulus, staircase } }) => {
        const [level, { min, max, steps }] = [Number(stimulus.level), staircases[staircase.index]];
        return level < min || level > max || staircase.reversals >= steps.length;
      });
      expect([strays, played.run.error]).toEqual([[], null]);
    };
    fc.assert(fc.property(fc.array(rules, { minLength: 1, maxLength: 3 }), seeds, answers, property), SEEDED);
  });

  it('can be asked for both next trials, and rebuilt from its answers', () => {
    const [test, images] = [makeTest({ staircases: [FIGURE_4, FIGURE_4] }), makeImages(range(0, 100))];
    const { run, steps } = play(test, images, 7, 'CCWCT');
    const before = structuredClone(run);
    answer(run, responseFor(test, run.trial, 'correct'));
    answer(run, { kind: 'timeout' });
    expect(run).toEqual(before);
    expect(
      resumeRun(
        strategyOf(test),
        test,
        images,
        7,
        steps.map(({ response }) => response),
      ),
    ).toEqual(run);
  });
});

describe('MOCS', () => {
  const counts = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 5 });
  const order = (trials, seed, noRepeats) => {
    const test = makeTest({ mocs: { levels: { ...trials }, noRepeats } });
    return levelsOf(play(test, makeImages(range(0, 4)), seed, 'CW'.repeat(40)).steps);
  };
  const tally = (levels, trials) =>
    trials.map((_, level) => levels.filter((shown) => shown === String(level)).length);

  it('shows each level exactly as often as asked', () => {
    fc.assert(
      fc.property(
        counts,
        seeds,
        (trials, seed) => void expect(tally(order(trials, seed, false), trials)).toEqual(trials),
      ),
      SEEDED,
    );
  });

  it('with noRepeats keeps the counts, and never shows a level twice running', () => {
    const possible = counts.filter(
      (trials) => Math.max(...trials) <= Math.ceil(trials.reduce((a, b) => a + b) / 2),
    );
    const property = (trials, seed) => {
      const levels = order(trials, seed, true);
      expect(tally(levels, trials)).toEqual(trials);
      expect(levels.filter((level, index) => level === levels[index - 1])).toEqual([]);
    };
    fc.assert(fc.property(possible, seeds, property), SEEDED);
  });

  it('with noRepeats can give every order that is allowed', () => {
    const test = makeTest({ mocs: { levels: { a: 2, b: 2, c: 2 }, noRepeats: true } });
    const images = makeImages(['a', 'b', 'c']);
    const orders = range(1, 1500).map((seed) =>
      levelsOf(play(test, images, seed * 2_654_435, 'CCCCCC').steps).join(''),
    );
    expect(new Set(orders).size).toBe(30);
  });
});

describe('one button', () => {
  it('takes any press as correct, and a timeout as wrong', () => {
    const run = start(
      makeTest({ mocs: { levels: { a: 2 } }, buttons: ['Seen'] }),
      makeImages(['a'], ['2_1.png']),
      1,
    );
    expect(answer(run, { kind: 'press', button: 1, reactionMs: 300 }).verdict).toBe('correct');
    expect(answer(run, { kind: 'timeout' }).verdict).toBe('timeout');
  });
});

describe('the secondary task', () => {
  const dual = { secondary: { buttons: ['T', 'L'] }, timing: { stimulus: '200ms' } };
  const mocs = { levels: { a: 1, b: 1, c: 1 } };
  const images = makeImages(['a', 'b', 'c', ...range(0, 100)]);

  it('moves an ignored MOCS trial to the end, and uses its number again', () => {
    const { steps } = play(makeTest({ mocs, ...dual }), images, 3, 'ICCC');
    expect(steps.map(({ trial }) => trial.question)).toEqual([1, 1, 2, 3]);
    const [first, ...rest] = play(makeTest({ mocs }), images, 3, 'CCC').steps.map(
      ({ trial }) => trial.stimulus,
    );
    expect(steps.map(({ trial }) => trial.stimulus)).toEqual([first, ...rest, first]);
    expect(steps[0].ids).toEqual(['button_press', 'ignored_response']);
  });

  it('leaves a staircase as it was', () => {
    expect(
      levelsOf(play(makeTest({ staircases: [FIGURE_4], ...dual }), images, 3, 'CIICC').steps).join(),
    ).toBe('50,50,50,50,42');
  });

  it('draws a gap after an ignored trial as after any other, and counts ignored trials through the test', () => {
    const test = makeTest({ mocs, ...dual, timing: { stimulus: '200ms', gap: '1s', gapJitter: '1s' } });
    const gaps = (letters) => play(test, images, 3, letters).steps.map(({ trial }) => trial.gapMs);
    expect(gaps('ICI')).toEqual(gaps('CCC'));
    const events = play(test, images, 3, 'ICIIC').steps.flatMap((step) => step.events);
    expect(events.filter(({ id }) => id === 'ignored_response').map(({ data }) => data)).toEqual([
      '1',
      '2',
      '3',
    ]);
  });

  it('does not disturb the order of stimuli, and shows each of its images', () => {
    const long = { mocs: { levels: { a: 10, b: 10 } } };
    const [plain, withTask] = [long, { ...long, ...dual }].map(
      (keys) => play(makeTest(keys), images, 5, 'C'.repeat(20)).steps,
    );
    expect(withTask.map(({ trial }) => trial.stimulus)).toEqual(plain.map(({ trial }) => trial.stimulus));
    expect(new Set(withTask.map(({ trial }) => trial.secondaryImage))).toEqual(new Set([1, 2]));
  });

  it('ends the test with an error after 20 ignored trials in a row', () => {
    const { run, steps } = play(
      makeTest({ mocs, ...dual }),
      images,
      3,
      `${'I'.repeat(19)}C${'I'.repeat(30)}`,
    );
    expect(steps).toHaveLength(40);
    expect(run.error).toBe('20 trials in a row were ignored');
  });
});
