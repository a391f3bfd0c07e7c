import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Pooler } from '../../../src/engine/analysis/fit/pool.js';
import { summarize } from '../../../src/engine/analysis/summary.js';
import { formatOf } from '../../../src/engine/formats/frozen.js';
import { settingsHash } from '../../../src/engine/formats/settings-hash.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { caseText, FIGURE_4_ANSWERS, GLASS, IMAGES, summaryOf } from '../../support/cases.js';
import { ROOT } from '../../support/cli.js';
import { FIGURE_4, makeTest } from '../../support/engine.js';
import { sit } from '../../support/logs.js';

const withKeys = (keys) => makeTest({ staircases: [FIGURE_4], ...keys });
const hashOf = (keys, bundle = 'abc') => settingsHash(withKeys(keys), () => bundle);
/** As the first player wrote it. */
const withoutTest = (text) => text.replace(/,"test":\{.*\}\}\n/, '}}\n');

describe('the settings format', () => {
  test.for([
    {},
    { distance: '50cm', ppi: 326 },
    { buttonStyle: 'large', instructions: 'Look.', progress: true },
    { harder: 'lower', catchTrials: { easy: 0 }, factors: {}, repeatInexact: false },
  ])('is 1 with %j', (keys) => expect(formatOf(withKeys(keys))).toBe(1));

  test.for([
    { harder: 'higher' },
    { scale: { unit: 'dB' } },
    { conditions: [{ name: 'a' }] },
    { catchTrials: { easy: '5%' } },
    { estimate: 'lastSeen' },
    { factors: { eye: 'left' } },
    { repeatInexact: true },
    { breakEvery: 5 },
    { staircases: [{ ...FIGURE_4, fastStart: true }] },
    { staircases: [{ ...FIGURE_4, maxTrials: 9 }] },
    { staircases: [{ ...FIGURE_4, easierSteps: FIGURE_4.steps }] },
    { staircases: undefined, zest: { min: 0, max: 9 } },
    { staircases: undefined, questPlus: { min: 0, max: 9 } },
  ])('is 2 with %j', (keys) => expect(formatOf(withKeys(keys))).toBe(2));
});

describe('the settings hash', () => {
  test.for(JSON.parse(readFileSync(join(ROOT, 'fixtures/cases/settings.json'), 'utf8')))(
    'is $settings for good',
    ({ keys, settings }) => {
      expect(settingsHash(makeTest(keys), (set) => `hash of ${set}`)).toBe(settings);
    },
  );

  test('follows what shapes the measurement, and nothing else', () => {
    const same = [
      { name: 'Other', title: 'Hello', seed: 3, days: ['mon'], factors: { eye: 'left' }, images: 'renamed' },
      { harder: 'lower', ppi: 264, timing: { gap: 0 } },
    ];
    expect(same.map((keys) => hashOf(keys))).toEqual(same.map(() => hashOf({})));
    const changes = [
      {},
      { timing: { stimulus: '200ms' } },
      { timing: { stimulus: '201ms' } },
      { background: '#808080' },
      { distance: '50cm' },
      { estimate: 'lastSeen' },
      { conditions: [{ name: 'a' }] },
      { conditions: [{ name: 'a', at: ['1px', 0] }] },
      { staircases: [{ ...FIGURE_4, start: 51 }] },
    ];
    expect(new Set([...changes.map((keys) => hashOf(keys)), hashOf({}, 'other pictures')]).size).toBe(
      changes.length + 1,
    );
  });

  test.for([
    {
      timing: { stimulus: '7 frames', responseWindow: '1.5s', gap: '333.3ms' },
      movie: { frameTime: '33.3ms' },
      screen: '2048x1536',
    },
    {
      staircases: undefined,
      mocs: { levels: { 10: 2, 5: 2 }, noRepeats: true },
      respondOn: 'release',
      buttons: [{ text: 'A', key: 'a' }, 'B'],
    },
    {
      secondary: { buttons: ['T', 'L'] },
      timing: { stimulus: '50ms' },
      exitButton: false,
      buttonStyle: 'large',
    },
  ])("is the same for a test, its log, and the first player's log of it (%#)", (keys) => {
    const { text } = sit(withKeys(keys), IMAGES, 'CW', { bundle: 'abc' });
    expect(withoutTest(text)).not.toContain('"procedure"');
    expect([summaryOf(text).settings, summaryOf(withoutTest(text)).settings]).toEqual([
      hashOf(keys),
      hashOf(keys),
    ]);
  });
});

describe('a log describes itself', () => {
  const { text } = sit(GLASS, IMAGES, FIGURE_4_ANSWERS);

  test("psypad.test is believed over the original's keys, which keep their shape", () => {
    const [log] = readLogs(text.replace('"number_of_reversals":"6"', '"number_of_reversals":"9"'));
    expect([log.test, summarize(log).threshold, log.settings.staircases[0].reversals]).toEqual([
      GLASS,
      54,
      9,
    ]);
  });

  test('a newer format gives what it can, with a warning to upgrade', () => {
    const newer = text.replace('"format":1', '"format":99');
    expect(summaryOf(newer.replace('"test":{', '"test":{"hologram":true,'))).toMatchObject({
      threshold: 54,
      warnings: [expect.stringMatching(/format 99.*upgrade psypad/)],
    });
    expect(
      summaryOf(
        newer.replace('"method":"staircase"', '"method":"psi"').replace('"use_staircase_method":1,', ''),
      ),
    ).toMatchObject({ test: 'Glass', method: null, trials: 17, threshold: null });
  });

  test('a damaged psypad.test is warned of', () => {
    expect(summaryOf(text.replace('"staircases":[', '"staircases":[7,'))).toMatchObject({
      threshold: 54,
      warnings: [expect.stringContaining('psypad.test is damaged')],
    });
  });

  const lastSeen = sit(withKeys({ estimate: 'lastSeen' }), IMAGES, FIGURE_4_ANSWERS).text;
  const places = sit(withKeys({ conditions: [{ name: 'a' }] }), IMAGES, FIGURE_4_ANSWERS).text;

  test.for([
    ['stray text after test_begin', lastSeen, '\n', ' note\n'],
    ['a test_begin that is cut off', lastSeen, /"estimate".*/, ''],
    ['a damaged estimate', lastSeen, '"lastSeen"', '"lastSeem"'],
    ['a damaged direction', lastSeen, '"test":{', '"test":{"harder":"hihger",'],
    ['an estimate from a newer psypad', lastSeen, /"format":2(.*)"lastSeen"/, '"format":3$1"median"'],
    ['conditions and no test_begin', places, /.*\n/, ''],
  ])('with %s, a newer test gets no threshold by the old rule', ([, whole, before, after]) => {
    expect(summaryOf(whole)).toMatchObject({ status: 'complete', threshold: expect.any(Number) });
    expect(summaryOf(whole.replace(before, after))).toMatchObject({
      trials: 17,
      status: 'damaged',
      threshold: null,
      warnings: [expect.stringMatching(/^line 1: /)],
    });
  });

  test('damage to a key that no threshold depends on leaves the threshold', () => {
    const damaged = summaryOf(lastSeen.replace('"practice":false', '"practice":"fal"'));
    expect([damaged.threshold, damaged.warnings.length]).toEqual([summaryOf(lastSeen).threshold, 1]);
  });

  test.for([
    [{ aheadMs: 2000, syncedAt: Date.UTC(2025, 1, 20) }, []],
    [{ aheadMs: 1096 * 86_400_000, syncedAt: Date.UTC(2025, 2, 3) }, ['1,096 days ahead of']],
    [{ aheadMs: 0, syncedAt: Date.UTC(2025, 2, 10) }, ['7 days before']],
    [{ aheadMs: 0, syncedAt: Date.UTC(2022, 2, 3, 9) }, ['1,096 days after']],
  ])('a date is in doubt when the clock was seen to be out, or has jumped (%#)', ([clock, doubts]) => {
    const { flags } = summaryOf(sit(GLASS, IMAGES, FIGURE_4_ANSWERS, { clock }).text);
    expect(flags).toMatchObject(
      doubts.map((words) => ({ code: 'date-in-doubt', message: expect.stringContaining(words) })),
    );
  });
});

describe('pools', () => {
  function pooled(...texts) {
    const pooler = new Pooler();
    texts.forEach((text, source) =>
      readLogs(text).forEach((log) =>
        pooler.add(log, summarize(log, { source: String(source), participant: 'p01' })),
      ),
    );
    return [...pooler.fitted({})];
  }

  test.for([
    ['ours', sit(GLASS, IMAGES, FIGURE_4_ANSWERS).text],
    ["the original's", caseText('app1-staircase.log')],
  ])('of a log of %s and its truncated copy count only the longer, in either order', ([, text]) => {
    const short = text.split('\n').slice(0, 40).join('\n');
    const { trials } = summaryOf(text);
    expect(pooled(text, short)).toMatchObject([
      { sources: ['0'], trials, warnings: [expect.stringContaining('1 is a shorter copy of 0')] },
    ]);
    expect(pooled(short, text)).toMatchObject([{ sources: ['1'], trials }]);
  });

  test('keep factors and conditions apart', () => {
    const log = (keys, id) =>
      sit(withKeys({ conditions: [{ name: 'a' }, { name: 'b' }], ...keys }), IMAGES, 'CWCWCW', { id }).text;
    const pools = pooled(log({}, 'x'), log({ factors: { eye: 'left' } }, 'y'), log({}, 'z'));
    expect(pools.map(({ sources, condition }) => `${sources} ${condition}`)).toEqual([
      '0,2 a',
      '0,2 b',
      '1 a',
      '1 b',
    ]);
  });
});
