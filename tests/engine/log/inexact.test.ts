import { expect, test } from 'vitest';
import { summarize } from '../../../src/engine/analysis/summary.js';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { TimingQuality } from '../../../src/engine/report/html/timing.js';
import { Result } from '../../../src/engine/report/result.js';
import { makeTest } from '../../support/engine.js';
import { sit } from '../../support/logs.js';

const UNLIMITED = '"askedMs":null';

/** Returns the log of one trial that missed a refresh, and of its repeat, with other fields in place of `askedMs`. */
function logWith(fields, { name = '1_1.png', verdict = 'correct', repeatInexact = false }) {
  const images = new Map([['a', [name]]]);
  const config = makeTest({ mocs: { levels: { a: 1 } }, repeatInexact });
  const { text } = sit(config, images, [{ verdict, missed: 1 }, { verdict }]);
  const [log] = readLogs(text.replace('"askedMs":200', fields));
  expect(replayLog(log, log.test, images, 1)).toBeNull();
  return log;
}

test.for([
  ['a still with no limit', UNLIMITED, {}, 0],
  ['a still that the answer cut short', '"askedMs":900,"cutShort":true', {}, 0],
  ['a still with a limit', '"askedMs":200', {}, 1],
  ['a movie that loops', UNLIMITED, { name: '1_1' }, 1],
  ['a still that the response window ended', UNLIMITED, { verdict: 'timeout' }, 1],
])(
  'a log with a missed refresh in %s is flagged only if it may have mattered',
  ([, fields, options, inexact]) => {
    const log = logWith(fields, options);
    const { flags, timing } = summarize(log);
    const report = new TimingQuality();
    report.add(new Result(log));
    expect(report.exactShare()).toBe(inexact ? '0.0%' : '100%');
    expect(timing).toMatchObject({ inexact, missedRefreshes: 1 });
    expect(flags.filter(({ code }) => code === 'inexact-timing')).toHaveLength(inexact);
  },
);

test('the log of an older player that repeated a still with no limit replays as it ran', () => {
  const { trials } = logWith(UNLIMITED, { repeatInexact: true });
  expect(trials.map(({ repeated }) => repeated)).toEqual([true, false]);
});
