// Conditions, catch trials, repeats, pauses, sampling and every arrangement of a trial, with every procedure.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkRules } from '../../../src/engine/audit/check-rules.js';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { lookAhead } from '../../../src/engine/run/look-ahead.js';
import { resumeRun } from '../../../src/engine/run/loop.js';
import { answer, reply, start } from '../../../src/engine/run/run.js';
import { summaryOf } from '../../support/cases.js';
import { faultsIn, FIGURE_4, makeImages, makeTest, play, range, strategyOf } from '../../support/engine.js';
import { observer, sit } from '../../support/logs.js';
import { contrastKeys } from '../../support/model-curves.js';

const IMAGES = makeImages(range(0, 100));
const SETS = { set: IMAGES, other: makeImages(range(0, 100), ['1_7.png', '2_7.png']) };
const PLACES = [{ name: 'centre' }, { name: 'above', at: [0, '100px'] }];
const SIDES = [{ at: ['-200px', 0] }, { at: ['200px', 0] }];
const SHORT = { ...FIGURE_4, start: 10, max: 20, steps: [4, 2], correctToHarder: 1, limitHits: 2 };
const DETECTION = { buttons: ['Seen'], timing: { stimulus: '200ms', responseWindow: '2s' } };

const FOR_FIELD = {
  harder: 'higher',
  buttons: ['Seen'],
  buttonStyle: undefined,
  alternatives: undefined,
  reference: undefined,
  task: undefined,
  conditions: [...PLACES, { name: 'left', at: ['-90px', 0], images: 'other' }],
};
const FOR_CSF = {
  harder: 'lower',
  task: undefined,
  scale: contrastKeys().scale,
  conditions: contrastKeys(3).conditions,
};

const anyKeys = fc
  .tuple(
    fc.constantFrom(
      { staircases: [SHORT, { ...SHORT, fastStart: true, maxTrials: 4 }], estimate: 'lastSeen' },
      { staircases: [SHORT] },
      { mocs: { levels: { 5: 3, 10: 3 } } },
      { zest: { min: 0, max: 12, maxTrials: 8 } },
      { questPlus: { min: 0, max: 12, trials: 6 } },
      { field: { min: 0, max: 20, typical: 12, maxTrials: 4 } },
      { csf: { min: 10, max: 30, trials: 8 } },
    ),
    fc.constantFrom(
      {},
      { conditions: PLACES },
      { conditions: [...PLACES, { name: 'fine', images: 'other' }] },
    ),
    fc.constantFrom(
      {},
      { catchTrials: { easy: '25%' } },
      { buttons: ['Seen'], catchTrials: { blank: '30%', easy: '20%' } },
    ),
    fc.constantFrom({}, { secondary: { buttons: ['T', 'L'] } }),
    fc.constantFrom({}, { pauseAfter: 2 }, { pauseAfter: 5, breakEvery: 4 }),
    fc.constantFrom({}, { sampling: 'independent' }),
    fc.record({ harder: fc.constantFrom('lower', 'higher'), repeatInexact: fc.boolean() }),
    fc.constantFrom(
      {},
      {},
      { buttons: undefined, alternatives: [{ onset: 0 }, { onset: '500ms' }] },
      { buttons: undefined, alternatives: SIDES, reference: { level: 0 } },
      {
        buttons: undefined,
        alternatives: [...SIDES, { onset: '1s' }],
        reference: { images: 'other', level: 'same' },
      },
      { buttons: ['Up', 'Right', 'Down', 'Left'], buttonStyle: 'compass' },
    ),
    fc.constantFrom(
      {},
      { extras: [{ images: 'other', level: 3, onset: '-100ms' }] },
      {
        extras: [
          { level: 'same', at: 'stimulus', onset: '300ms' },
          { level: 1, at: 'centre' },
        ],
      },
    ),
    fc.constantFrom({}, {}, { task: 'compare' }),
    fc.constantFrom({}, {}, { answerBy: 'touch' }),
  )
  .map((parts) => Object.assign({ timing: DETECTION.timing }, ...parts))
  .map((keys) => ({ ...keys, ...(keys.field && FOR_FIELD), ...(keys.csf && FOR_CSF) }));

/** The reasons for which these keys may be refused together. Every other combination must run. */
const CLASHES = [
  'blank-needs-one-button',
  'blank-has-no-level',
  'compare-with-catch-trials',
  'compare-needs-two',
  'uneven-staircase',
  'nothing-to-touch',
  'touch-with-secondary',
];
const progressOf = ({ test, strategyState }) => strategyOf(test).done(strategyState);
const anyAct = fc.record({
  verdict: fc.constantFrom(
    'correct',
    'correct',
    'correct',
    'incorrect',
    'timeout',
    'timeout',
    'ignored',
    'interrupted',
  ),
  replies: fc.constantFrom('watching', 'away'),
  missed: fc.constantFrom(0, 0, 0, 1),
});

test('any combination is refused with a reason, or reads back whole, replays, resumes, foresees its next stimulus, and never loses progress', () => {
  const acts = fc.array(anyAct, { maxLength: 90, size: 'max' });
  const sat = { all: 0, alternatives: 0, extras: 0, task: 0, answerBy: 0, field: 0, csf: 0 };
  const property = fc.property(anyKeys, fc.nat(2 ** 32 - 1), acts, (keys, seed, given) => {
    const faults = faultsIn(keys).map((fault) => fault.split(' ')[0]);
    expect(CLASHES).toEqual(expect.arrayContaining(faults));
    if (faults.length > 0) return;
    const config = makeTest(keys);
    for (const key of Object.keys(sat))
      sat[key] += Number(key === 'all' || key in config || key === config.procedure.method);
    const { text, written, run } = sit(config, SETS, given, { seed });
    const [log] = readLogs(text);
    expect([log.test, log.warnings]).toEqual([config, []]);
    expect(replayLog(log, log.test, SETS, seed)).toBeNull();
    expect(checkRules(log, config.procedure).difference).toBeNull();
    const summary = summaryOf(text);
    expect(summary.trials).toBe(run.counted);
    expect(summary.status).not.toBe('damaged');

    const responses = written.flatMap(({ response, reply: given = [] }) =>
      response.kind === 'none' ? [] : JSON.parse(JSON.stringify([response].concat(given))),
    );
    expect(resumeRun(strategyOf(config), config, SETS, seed, responses).trial).toEqual(run.trial);
    responses.reduce(
      (before, response) => {
        if (before.paused) return reply(before, response).run;
        const after = answer(before, response).run;
        if (progressOf(after) < progressOf(before) || (progressOf(after) === 1) !== !after.trial)
          throw new Error('Progress is wrong.');
        if (after.trial && after.trial.catch !== 'blank')
          expect(lookAhead(strategyOf(config), before).following).toEqual(
            expect.arrayContaining(
              lookAhead(strategyOf(config), after).due.map(({ set, path }) =>
                expect.objectContaining({ set, path }),
              ),
            ),
          );
        return after;
      },
      start(config, SETS, seed),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 700 });
  expect(Math.min(...Object.values(sat)), JSON.stringify(sat)).toBeGreaterThan(12);
});

describe('conditions', () => {
  const seenBelow = (limits) => (trial) => ({
    verdict: Number(trial.stimulus.level) >= limits[trial.condition.name] ? 'correct' : 'incorrect',
  });

  test('each has its own threshold, and one at its limit spoils no other', () => {
    const config = makeTest({ staircases: [SHORT], conditions: PLACES });
    expect(summaryOf(sit(config, IMAGES, seenBelow({ centre: 7, above: 99 })).text)).toMatchObject({
      threshold: null,
      conditions: [
        { name: 'centre', threshold: 7, status: 'complete' },
        { name: 'above', threshold: null, status: 'limit', bound: 'ceiling', at: [0, 100] },
      ],
    });
  });

  test("the test's threshold is their mean if they differ only in place, and has the scale's value", () => {
    const keys = {
      staircases: [SHORT],
      estimate: 'lastSeen',
      scale: { unit: 'contrast', atZero: 0.001, logStep: 0.1 },
    };
    const summary = (conditions) =>
      summaryOf(sit(makeTest({ ...keys, conditions }), SETS, seenBelow({ centre: 7, above: 12 })).text);
    expect(summary(PLACES)).toMatchObject({
      threshold: 10,
      value: 0.01,
      unit: 'contrast',
      conditions: [{ threshold: 8 }, { threshold: 12 }],
    });
    expect(summary([PLACES[0], { name: 'above', images: 'other' }])).toMatchObject({
      threshold: null,
      value: null,
    });
  });

  test('they are interleaved evenly, each from its own set', () => {
    const config = makeTest({
      mocs: { levels: { 5: 500 } },
      conditions: [PLACES[0], { name: 'fine', images: 'other' }],
    });
    const trials = play(config, SETS, 3, 'C'.repeat(400)).steps.map(({ trial }) => trial);
    const switches = trials.filter((trial, index) => trial.condition !== trials[index - 1]?.condition);
    expect(Math.abs(switches.length - 200)).toBeLessThan(30);
    expect(
      new Set(
        trials.map(({ condition, stimulus }) => `${condition.name} ${stimulus.images} ${stimulus.name[2]}`),
      ),
    ).toEqual(new Set(['centre undefined 1', 'fine other 7']));
  });

  test('constant stimuli are fitted for each', () => {
    const config = makeTest({
      mocs: { levels: { 20: 40, 30: 40, 40: 40, 50: 40, 60: 40, 70: 40 } },
      conditions: PLACES,
    });
    const observers = { centre: observer(35, 10, 1), above: observer(55, 10, 2) };
    const [centre, above] = summaryOf(
      sit(config, IMAGES, (trial) => observers[trial.condition.name](trial)).text,
    ).conditions;
    expect([
      centre.ci95[0] < 35,
      centre.ci95[1] > 35,
      above.ci95[0] < 55,
      above.ci95[1] > 55,
      centre.ci95[1] < above.ci95[0],
    ]).not.toContain(false);
  });

  test('a place is a whole device pixel, by the tangent of its angle', () => {
    const at = [
      ['1deg', '-1°'],
      ['-20deg', '10mm'],
      ['3px', 0],
    ];
    const place = (keys) =>
      makeTest({
        staircases: [SHORT],
        distance: '50cm',
        conditions: at.map((one, name) => ({ name, at: one })),
        ...keys,
      }).conditions.map((one) => one.at);
    expect(place({})).toEqual([
      { x: 91, y: -91 },
      { x: -1891, y: 104 },
      { x: 3, y: 0 },
    ]);
    expect(place({ ppi: 326, distance: '0.5 m' })[0]).toEqual({ x: 112, y: -112 });
  });
});

describe('catch trials', () => {
  const keys = {
    ...DETECTION,
    mocs: { levels: { 5: 50, 10: 50 } },
    timing: { ...DETECTION.timing, gap: '1s', gapJitter: '1s' },
  };
  const config = makeTest({ ...keys, catchTrials: { blank: '10%', easy: 0.1 } });

  test('one of each falls among each ten real trials, never first or beside another, and leaves those as they were', () => {
    const slots = new Set();
    for (const seed of range(1, 30)) {
      const trials = play(config, IMAGES, seed, 'C'.repeat(200)).steps.map(({ trial }) => trial);
      expect(trials.map((trial) => trial.catch?.[0] ?? '.').join('')).not.toMatch(/^\w|\w\w/);
      for (const kind of ['blank', 'easy']) {
        const before = trials.flatMap((trial, index) =>
          trial.catch === kind ? trials.slice(0, index).filter((one) => !one.catch).length : [],
        );
        expect(before.map((slot) => Math.floor(slot / 10))).toEqual(range(0, 9));
        for (const slot of before) slots.add(slot % 10);
      }
      const plain = play(makeTest(keys), IMAGES, seed, 'C'.repeat(200)).steps;
      expect(trials.filter((trial) => !trial.catch).map(({ stimulus }) => stimulus)).toEqual(
        plain.map(({ trial }) => trial.stimulus),
      );
    }
    expect(slots.size).toBe(10);
  });

  test('an easy one shows the easiest level, only where something has been seen', () => {
    const field = makeTest({
      ...DETECTION,
      harder: 'higher',
      mocs: { levels: { 5: 20, 10: 20 } },
      conditions: PLACES,
      catchTrials: { easy: '25%' },
    });
    const { written } = sit(field, IMAGES, (trial) => ({
      verdict: trial.condition.name === 'above' ? 'correct' : 'timeout',
    }));
    expect(
      new Set(
        written.flatMap(({ trial }) =>
          trial.catch ? `${trial.condition.name} ${trial.stimulus.level}` : [],
        ),
      ),
    ).toEqual(new Set(['above 5']));
  });

  test.for([
    [0, 0, true],
    [1, 3, true],
    [2, 0, false],
    [0, 4, false],
  ])('%i of 10 blanks pressed and %i of 10 easy ones missed: reliable is %s', ([blank, easy, reliable]) => {
    const left = { blank, easy };
    const summary = summaryOf(
      sit(config, IMAGES, (trial) => ({ verdict: left[trial.catch]-- > 0 ? 'incorrect' : 'correct' })).text,
    );
    expect(summary).toMatchObject({
      trials: 100,
      correct: 100,
      reliability: { blank: { shown: 10, failed: blank }, easy: { shown: 10, failed: easy }, reliable },
    });
    expect(summary.flags.map(({ code }) => code)).toEqual(reliable ? [] : ['unreliable']);
  });

  test.for([
    [{ blank: '10%' }, 10, 1, null],
    [{ blank: '10%' }, 20, 0, null],
    [{ blank: '10%' }, 20, 2, false],
    [{ blank: '10%' }, 50, 1, null],
    [{ blank: '10%' }, 60, 1, true],
    [{ blank: '50%', easy: '5%' }, 60, 0, null],
    [undefined, 60, 0, null],
  ])(
    'it takes six of each kind to be reliable: %j of %i trials, with %i failed, gives %s',
    ([catchTrials, trials, failed, reliable]) => {
      const short = makeTest({ ...keys, mocs: { levels: { 5: trials } }, catchTrials });
      let left = failed;
      const act = (trial) => ({ verdict: trial.catch && left-- > 0 ? 'incorrect' : 'correct' });
      expect(summaryOf(sit(short, IMAGES, act).text).reliability).toMatchObject({
        blank: { failed },
        reliable,
      });
    },
  );
});

describe('repeatInexact', () => {
  const images = makeImages(
    [5],
    range(1, 40).map((n) => `1_${n}.png`),
  );
  const config = makeTest({ mocs: { levels: { 5: 4 } }, repeatInexact: true });

  test("an inexact trial doesn't count, and is asked again later with a fresh stimulus", () => {
    const { text, written } = sit(config, images, (_, index) => ({
      verdict: index === 1 ? 'incorrect' : 'correct',
      missed: Number(index === 1),
    }));
    expect(written.map(({ trial }) => trial.question)).toEqual([1, 2, 2, 3, 4]);
    expect(new Set(written.map(({ trial }) => trial.stimulus.name)).size).toBe(5);
    expect(summaryOf(text)).toMatchObject({ trials: 4, correct: 4, timing: { inexact: 1 }, flags: [] });
  });

  test('after 20 in a row the test goes on without repeats, and is flagged', () => {
    const summary = summaryOf(sit(config, images, () => ({ verdict: 'correct', missed: 1 })).text);
    expect(summary).toMatchObject({ outcome: 'finished', trials: 4, timing: { presentations: 24 } });
    expect(summary.flags).toMatchObject([{ code: 'inexact-timing', count: 4 }, { code: 'repeats-stopped' }]);
  });
});

test.for([
  [{ conditions: [{ name: 'a', at: ['1deg', 0] }] }, 'no-distance at at:'],
  [{ conditions: [{ name: 'a', at: ['1rad', 0] }] }, 'unknown-unit at - 1rad'],
  [{ conditions: [{ name: 'a', at: [3, 0] }] }, 'missing-unit at - 3'],
  [{ conditions: [{ name: 'a' }, { name: 'A' }] }, 'repeated-name at - name: A'],
  [{ conditions: range(0, 500).map((name) => ({ name })) }, 'list-too-long at conditions:'],
  [{ screen: '2266x1488', conditions: [{ name: 'a', at: ['1cm', 0] }] }, 'wrong-ppi at screen: 2266x1488'],
  [{ distance: '3 cubits' }, 'unknown-unit at distance: 3 cubits'],
  [{ catchTrials: { blank: '10%' } }, 'blank-needs-one-button at blank: 10%'],
  [{ catchTrials: { easy: 10 } }, 'bad-share at easy: 10'],
  [{ catchTrials: { easy: '10%' }, mocs: { levels: { low: 1 } } }, 'no-easiest-level at easy: 10%'],
  [{ scale: { unit: 'dB', logStep: 0.1 } }, 'bad-number at scale:'],
  [{ factors: { test: 'a' } }, 'bad-column-name at test: a'],
  [{ days: ['mon'], schedule: { every: '7 days' } }, 'days-and-schedule at days:'],
  [{ schedule: { every: '1 week', window: '8 days' } }, 'bad-window at window: 8 days'],
])('bad keys are refused at their line (%#)', ([keys, fault]) => {
  expect(faultsIn({ mocs: { levels: { 1: 1 } }, ...keys })).toEqual([fault]);
});
