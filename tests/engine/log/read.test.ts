import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tracksOf } from '../../../src/engine/analysis/estimates.js';
import { summaryText } from '../../../src/engine/analysis/summary-text.js';
import { summarize } from '../../../src/engine/analysis/summary.js';
import { checkRules } from '../../../src/engine/audit/check-rules.js';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { summaryCharts } from '../../../src/engine/charts/summary-charts.js';
import { stimulusPath } from '../../../src/engine/image-set.js';
import { parseLoggedProcedure, parseLoggedTest } from '../../../src/engine/log/logged-test.js';
import { fromOriginalKeys } from '../../../src/engine/log/original/read-keys.js';
import { toOriginalKeys } from '../../../src/engine/log/original/write-keys.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { Result } from '../../../src/engine/report/result.js';
import { resultTable } from '../../../src/engine/report/tables.js';
import {
  caseText,
  EXPECTED,
  FIGURE_4_ANSWERS,
  GLASS,
  IMAGES,
  lineWith,
  summaryOf,
} from '../../support/cases.js';
import { FIGURE_4, makeTest } from '../../support/engine.js';
import { sit } from '../../support/logs.js';

const PLAIN_CASES = Object.keys(EXPECTED).filter((name) => !name.endsWith('.csv'));
const OLD = caseText('app1-staircase.log');

const anyTest = fc
  .record({
    method: fc.constantFrom(
      { staircases: [FIGURE_4] },
      { staircases: [FIGURE_4, { ...FIGURE_4, start: 2 }] },
      { mocs: { levels: { 5: 6, 10: 6, 20: 6 }, noRepeats: true } },
    ),
    buttons: fc.constantFrom(['Seen'], ['Left', 'Right'], ['Up (↑)', 'a|b', '"=1+1"']),
    secondary: fc.constantFrom({}, { secondary: { buttons: ['T', 'L'] } }),
  })
  .map(({ method, buttons, secondary }) =>
    makeTest({ ...method, ...secondary, buttons, timing: { stimulus: '200ms', responseWindow: '2s' } }),
  );
const anyAct = fc.record({
  verdict: fc.constantFrom('correct', 'correct', 'correct', 'incorrect', 'timeout', 'ignored', 'interrupted'),
  rtMs: fc.integer({ min: 0, max: 300_000 }).map((n) => n / 100),
  missed: fc.constantFrom(0, 0, 2),
  overrun: fc.constantFrom(undefined, undefined, 1),
  eyes: fc.constantFrom(undefined, null, 200),
  falseAlarm: fc.boolean(),
});
const anySitting = fc.tuple(anyTest, fc.nat(2 ** 32 - 1), fc.array(anyAct, { maxLength: 60, size: 'max' }));

describe('whatever our player writes', () => {
  test('reading gives back the trials that were written', () => {
    const property = fc.property(anySitting, ([config, seed, acts]) => {
      const { text, written, run } = sit(config, IMAGES, acts, { seed });
      const [log, ...others] = readLogs(text);
      expect(others).toEqual([]);
      expect(log).toMatchObject({
        text,
        warnings: [],
        outcome: run.trial ? 'exited' : 'finished',
        provenance: { seed },
      });
      expect(log.trials).toMatchObject(
        written.map(({ trial, verdict, response, timing, events, eyes }) => ({
          question: trial.question,
          stimulus: stimulusPath(trial.stimulus),
          staircase: trial.staircase?.index ?? null,
          secondaryImage: trial.secondaryImage,
          secondaryButton: response.secondaryButton ?? null,
          button: response.button ?? null,
          reactionMs: config.secondary ? null : (response.reactionMs ?? null),
          reversal: events.some(({ id }) => id === 'reversal'),
          face: eyes ? { leftEye: [500, 400.5], rightEye: [700, 400.5], mouth: [600.25, 200] } : null,
          verdict,
          timing,
        })),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('it replays with no difference, even when cut off at any point', () => {
    const property = fc.property(anySitting, fc.nat(), ([config, seed, acts], cut) => {
      const { text } = sit(config, IMAGES, acts, { seed });
      const first = text.indexOf('\n') + 1;
      for (const kept of [text, text.slice(0, first + (cut % (text.length - first)))]) {
        const [log] = readLogs(kept);
        expect(replayLog(log, parseLoggedTest(log.test), IMAGES, seed)).toBeNull();
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  test("its settings come back from the original's keys", () => {
    fc.assert(
      fc.property(anyTest, (config) => {
        const settings = fromOriginalKeys(toOriginalKeys(config, Number));
        const { name, days, timing, movie, background, exitButton, seed, procedure } = config;
        expect(settings).toMatchObject({ name, days, timing, movie, background, exitButton, seed });
        expect(settings).toMatchObject({
          staircases: procedure.staircases ?? [],
          levels: procedure.levels ?? [],
        });
        expect(config.buttons).toMatchObject(settings.buttons);
      }),
      { seed: 3 },
    );
  });
});

describe("the original's dialects", () => {
  test('flags may be numbers, booleans or strings, and keys may come in any order', () => {
    for (const on of [1, true, '1', 'true'])
      expect(fromOriginalKeys({ practice_configuration: on }).practice).toBe(true);
    for (const off of [0, false, '0', 'false'])
      expect(fromOriginalKeys({ is_practice: off }).practice).toBe(false);
    const text = sit(GLASS, IMAGES, 'CW').text.replace(/\{.*/, (json) =>
      JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(json)).reverse())),
    );
    expect(summaryOf(text)).toMatchObject({ participant: 'p01', test: 'Glass', warnings: [] });
  });

  test('data may hold a bar, and a movie is named by its folder', () => {
    const [log] = readLogs(caseText('app2-interleaved-movies.log'));
    expect(log.trials[0]).toMatchObject({ stimulus: '18/1_2', label: 'Up (↑)', atMs: 1600000000500 });
    expect(log.trials.map(({ label }) => label)).toContain('Down | ↓');
    expect(summarize(log).end).toBe('2020-09-13T12:29:48Z');
  });

  test('a late face goes to the question that it names', () => {
    const face =
      '1378869899|distance_detection|Question 2: Detected facial features: left eye 733.75/443.75, right eye: 932.50/482.50, mouth: 876.25/236.25\n';
    const faces = readLogs(OLD + face)[0].trials.map((trial) => trial.face);
    expect(faces[1]).toEqual({
      leftEye: [733.75, 443.75],
      rightEye: [932.5, 482.5],
      mouth: [876.25, 236.25],
    });
    expect(faces.filter(Boolean)).toHaveLength(1);
  });

  test('an error outranks the exit that follows it', () => {
    const text = caseText('app1-exited.log').replace(
      /\d+\|exit_test/,
      '1378869864|error|image not found\n$&',
    );
    expect(summaryOf(text)).toMatchObject({ outcome: 'error', error: 'image not found', trials: 5 });
  });
});

describe('damaged logs', () => {
  test('tests joined with no line break between them are told apart', () => {
    const logs = readLogs(caseText('app1-interrupted.log') + OLD.trimEnd() + OLD);
    expect(logs.map(({ outcome }) => outcome)).toEqual(['interrupted', 'finished', 'finished']);
    expect(logs[1].firstLine).toBe(48);
  });

  test('a broken test_begin leaves the settings unknown, and the trials whole', () => {
    const summary = summaryOf(OLD.replace(/\{.*/, '...'));
    expect(summary).toMatchObject({
      test: null,
      practice: null,
      method: 'staircase',
      trials: 17,
      threshold: 54,
    });
    expect(summary.staircases[0]).toMatchObject({ seenMin: null, notSeenMax: null });
    expect(summary.warnings).toEqual([expect.stringMatching(/^line 1: test_begin/)]);
  });

  test('a test_begin that breaks off gives its whole values, and not the broken one', () => {
    const [log] = readLogs(OLD.replace(/("staircase_max_level":"10).*/, '$1'));
    expect(log.settings).toMatchObject({
      name: 'Glass staircase',
      staircases: [{ start: 50, min: 0, max: undefined }],
    });
    expect(log.settingsIntact).toBe(false);
  });

  test('after lines are left out, as in Figure 4, a reversal is not given to the wrong trial', () => {
    const lines = OLD.split('\n');
    const text = [
      ...lines.slice(0, lineWith(OLD, 'next_question|3') - 1),
      '...',
      ...lines.slice(lineWith(OLD, 'next_question|16') - 2),
    ].join('\n');
    const summary = summaryOf(text);
    expect(summary).toMatchObject({
      trials: 4,
      staircases: [{ reversals: [52], threshold: null, status: 'damaged' }],
    });
    expect(summary.warnings).toEqual([
      expect.stringMatching(/^line 18: "..."/),
      'line 20: questions 3 to 15 are missing before this line',
    ]);
  });

  test("a lost next_question doesn't merge two trials", () => {
    const summary = summaryOf(OLD.replace(/\d+\|next_question\|3\n/, ''));
    expect(summary).toMatchObject({ trials: 16, threshold: null });
    expect(summary.staircases[0].reversals).toEqual([54, 58, 52, 54, 52]);
  });

  test('a reaction time that is cut short is not used', () => {
    const [log] = readLogs(OLD.slice(0, OLD.indexOf('733.21ms') + 2));
    expect(log.trials[0]).toMatchObject({ reactionMs: null, verdict: null });
    expect(log.warnings.at(-1)).toEqual({ line: 8, message: expect.stringContaining('cut short') });
  });
});

describe('seeded mutations', () => {
  const samples = [
    ...PLAIN_CASES.map(caseText).map((text) => text.slice(0, 6000)),
    sit(GLASS, IMAGES, FIGURE_4_ANSWERS).text,
  ];
  const SCRAPS = [
    '|',
    '\n',
    '"',
    '{',
    '}',
    '\\',
    '/',
    '.',
    '-',
    '0',
    '99999999999999',
    '1e999',
    'null',
    ' ',
    '\0',
    '\ud800',
    '__proto__',
    '|test_begin|',
    '[[[[',
  ];
  function* mutants(count) {
    const random = randomFrom(7);
    const pick = (items) => items[Math.floor(random.fraction() * 0.999999 * items.length)];
    for (let n = 0; n < count; n++) {
      let text = pick(samples);
      for (let edits = pick([1, 2, 4, 12]); edits > 0; edits--) {
        const at = Math.floor(random.fraction() * text.length);
        text =
          text.slice(0, at) +
          pick(['', pick(SCRAPS), `\n${pick(text.split('\n'))}\n`]) +
          text.slice(at + pick([0, 1, 3, 40, 400]));
      }
      yield text;
    }
  }

  test('never crash the reader, or anything that uses what it read', () => {
    const table = resultTable('trial', { fit: false, allTrials: true });
    for (const text of mutants(1500)) {
      for (const log of readLogs(text)) {
        const summary = summarize(log);
        const [procedure, config] = [parseLoggedProcedure(log.test.procedure), parseLoggedTest(log.test)];
        if (procedure) checkRules(log, procedure);
        if (config) replayLog(log, config, IMAGES, 1);
        const shown = [
          summaryText(summary, { tracks: tracksOf(log) }),
          table.rowsOf(new Result(log, 1, {})).text,
          ...summaryCharts(summary).map(({ svg }) => svg),
        ];
        expect(/NaN|undefined|Infinity/.exec(shown.join())?.input).toBeUndefined();
      }
    }
  });

  test('megabytes of one scrap are read to the end', () => {
    for (const scrap of [...SCRAPS, '1|', '"a":', '1|next_question|1\n', ':1']) {
      const run = scrap.repeat(300_000 / scrap.length);
      expect(
        readLogs(`1600000000|test_begin|{"questions_per_folder":"${run}"}\n${run}`).length,
      ).toBeGreaterThan(0);
    }
  });
});
