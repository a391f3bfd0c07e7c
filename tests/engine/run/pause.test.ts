import { describe, expect, test } from 'vitest';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { isOver } from '../../../src/engine/run/loop.js';
import { reply } from '../../../src/engine/run/run.js';
import { lineWith, summaryOf } from '../../support/cases.js';
import { FOUR_TWO, makeImages, makeTest, play, range } from '../../support/engine.js';
import { sit } from '../../support/logs.js';

const SPOTS = makeImages(range(0, 36), ['1_1.png']);
const DETECTION = { buttons: ['Seen'], timing: { stimulus: '200ms', responseWindow: '1.5s' } };
const FIELD = {
  ...DETECTION,
  harder: 'higher',
  staircases: [FOUR_TWO],
  estimate: 'lastSeen',
  conditions: range(1, 5).map((name) => ({ name })),
  catchTrials: { blank: '40%' },
  pauseAfter: 8,
};
const constant = (trials, keys) =>
  makeTest({ ...DETECTION, mocs: { levels: { 5: trials } }, pauseAfter: 8, ...keys });

/** Returns the numbers of the answers after which a test paused, for someone who was watching throughout. */
const pausesIn = (config, answers) =>
  play(config, SPOTS, 1, answers).steps.flatMap(({ ids }, index) =>
    ids.includes('test_paused') ? index + 1 : [],
  );

/** Returns the acts of someone who sees 26 dB, and leaves after three trials until the test pauses. */
function walksAway(replies) {
  let timeouts = 0;
  return (trial, index) => {
    if (index >= 3 && timeouts < 8) {
      timeouts += Number(trial.catch !== 'blank');
      return { verdict: 'timeout', replies };
    }
    return { verdict: trial.catch !== 'blank' && trial.stimulus.level <= 26 ? 'correct' : 'timeout' };
  };
}

describe('when it pauses', () => {
  test('after so many timeouts in a row, and then after twice as many each time', () => {
    expect(pausesIn(constant(100), `${'T'.repeat(7)}C${'T'.repeat(60)}`)).toEqual([16, 32, 64]);
  });

  test('never, without the key', () => {
    expect(pausesIn(constant(30, { pauseAfter: undefined }), 'T'.repeat(30))).toEqual([]);
  });

  test.for(['T', 'W'])('blanks neither add to a run nor break it (%s on each)', (onBlank) => {
    const config = constant(100, { catchTrials: { blank: '50%' } });
    const { written } = sit(config, SPOTS, (trial) => ({
      verdict: trial.catch && onBlank === 'W' ? 'incorrect' : 'timeout',
      replies: null,
    }));
    expect(written.filter(({ trial }) => !trial.catch)).toHaveLength(8);
    expect(written.length).toBeGreaterThan(10);
  });

  test('before it would end, or stop for a break, inside a run of three', () => {
    expect(pausesIn(constant(5), 'CCCTT')).toEqual([]);
    expect(pausesIn(constant(20, { breakEvery: 5 }), 'CCTTTCCCTTC')).toEqual([5]);
    const { run, steps } = play(constant(5), SPOTS, 1, 'CCTTT');
    expect([run.trial, isOver(run), steps.at(-1).ids]).toEqual([
      null,
      false,
      ['response_window_timeout', 'test_paused'],
    ]);
    expect(reply(run, { kind: 'watching' }).events.map(({ id }) => id)).toEqual([
      'pause_reply',
      'test_finished',
    ]);
    expect(reply(run, { kind: 'away' }).run).toMatchObject({
      counted: 2,
      trial: { question: 3 },
      pauseAfter: 8,
    });
  });

  test('a test that is not paused takes no reply', () => {
    expect(() => reply(play(constant(5), SPOTS, 1, 'T').run, { kind: 'away' })).toThrow('not paused');
  });
});

describe('what counts', () => {
  const config = makeTest(FIELD);

  test('someone who looked away gets their true thresholds, and the blanks that they missed do not pass', () => {
    const { text, written } = sit(config, SPOTS, walksAway('away'));
    const summary = summaryOf(text);
    expect(summary.conditions.map(({ threshold }) => threshold)).toEqual([26, 26, 26, 26, 26]);
    expect(summary).toMatchObject({ outcome: 'finished', trials: 15, flags: [], warnings: [] });
    expect(summary.withdrawn).toBeGreaterThan(8);
    expect(summary.trials + summary.reliability.blank.shown + summary.withdrawn).toBe(written.length);
  });

  test('someone who was watching has the same trials and result as with no pause', () => {
    const without = makeTest({ ...FIELD, pauseAfter: undefined });
    const [paused, plain] = [config, without].map((one) => sit(one, SPOTS, walksAway('watching')));
    expect(paused.text).toContain('|pause_reply|watching');
    expect(paused.written.map(({ trial }) => trial)).toEqual(plain.written.map(({ trial }) => trial));
    expect(summaryOf(paused.text)).toMatchObject({
      withdrawn: 0,
      conditions: summaryOf(plain.text).conditions,
    });
  });

  test('someone who never comes back is not measured as blind', () => {
    const single = makeTest({ ...FIELD, conditions: undefined, catchTrials: undefined });
    const { text } = sit(single, SPOTS, () => ({ verdict: 'timeout', replies: null }));
    expect(summaryOf(text)).toMatchObject({ status: 'cut-short', bound: null, trials: 0, withdrawn: 8 });
    expect(replayLog(readLogs(text)[0], single, SPOTS, 1)).toBeNull();
  });

  test('a reply that was changed or lost is noticed', () => {
    const { text } = sit(config, SPOTS, walksAway('away'));
    const differenceIn = (changed) => replayLog(readLogs(changed)[0], config, SPOTS, 1);
    expect(differenceIn(text)).toBeNull();
    expect(differenceIn(text.replace('reply|away', 'reply|watching')).line).toBe(
      lineWith(text, 'reply|away') + 1,
    );
    for (const id of ['test_paused', 'pause_reply']) {
      const damaged = text.replace(new RegExp(`^\\d+\\|${id}.*\n`, 'm'), '');
      expect(differenceIn(damaged)).not.toBeNull();
      expect(summaryOf(damaged).warnings.join()).toContain('a pause or its reply is missing');
    }
  });
});
