// `simulate --observer` with a curve, and with a field from a CSV.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { psypad, tempFolder } from '../support/cli.js';
import { designStudy } from '../support/design-studies.js';
import { contrastKeys } from '../support/model-curves.js';
import { gridTest, PERIMETRY } from '../support/model-fields.js';

const PLACES = [-4, 4].flatMap((x) =>
  [-4, 4].map((y) => ({ name: `${x} ${y}`, at: [`${x}deg`, `${y}deg`] })),
);
const TESTS = [
  { name: 'Curve', ...contrastKeys(), csf: { min: 0, max: 30 } },
  { name: 'Tracks', ...contrastKeys(), questPlus: { min: 0, max: 30, trials: 10 } },
  { name: 'Field', ...PERIMETRY, conditions: PLACES, field: { min: 0, max: 40, typical: 27 } },
  { name: 'Zest', ...PERIMETRY, conditions: PLACES, zest: { min: 0, max: 40 } },
];
const CURVE = 'gain=100,peakFrequency=3,bandwidth=3,truncation=0.5';
const FIELD = 'x,y,threshold\n-4,-4,30\n-4,4,28.5\n4,-4,26\n4,4,10\n';

function simulate(name, observer, { csv = FIELD, runs = 30, format = 'json' } = {}) {
  const tests = TESTS.map((keys) => ({ images: 'set', ...structuredClone(keys) }));
  const cwd = tempFolder({ 'p01.yaml': stringify({ tests }), 'eye.csv': csv });
  const options = ['--test', name, '--observer', observer, '--runs', String(runs), '--format', format];
  return psypad(['simulate', 'p01.yaml', ...options], { cwd });
}

test('a curve gives each frequency its threshold, and a csf its area', async () => {
  const { observer, area, conditions } = (await simulate('Curve', CURVE)).json();
  // One octave below the peak, the curve has fallen by 4/9 of log 2.
  expect(observer.thresholds['1.5 cpd']).toBeCloseTo(10 + (40 / 9) * Math.log10(2), 9);
  expect(conditions[0].target).toBeCloseTo(observer.thresholds['1.5 cpd'], 4);
  expect([Math.abs(area.target - 1.91) < 0.01, Math.abs(area.bias) < 0.05]).toEqual([true, true]);
  expect((await simulate('Tracks', CURVE)).json()).toMatchObject({
    area: null,
    meanError: expect.any(Number),
  });
  expect((await simulate('Curve', CURVE, { runs: 2, format: 'text' })).stdout).toMatch(
    /Area under the curve\n {2}True: +1\.91/,
  );
});

test.for(['Field', 'Zest'])(
  'a field gives the model patient, and %s a forecast of the mean over places',
  async (name) => {
    const { observer, threshold } = (await simulate(name, 'field=eye.csv')).json();
    expect(observer).toMatchObject({
      guess: 0.03,
      lapse: 0.01,
      slopes: { '4 4': 6, '-4 -4': Math.exp(3.27 - 0.081 * 30) },
    });
    expect(threshold.target).toBeCloseTo(23.625, 4);
    expect(Math.abs(threshold.bias)).toBeLessThan(1.5);
  },
);

test("a recipe's brightest spot says how its levels stand to a Humphrey's dB", async () => {
  const rows = gridTest(undefined, '10-2').conditions.map(({ degrees }) => `${degrees.join()},20`);
  const csv = join(tempFolder({ 'eye.csv': `x,y,threshold\n${rows.join('\n')}` }), 'eye.csv');
  const file = join(designStudy('spot'), 'participants/p01.yaml');
  const { observer } = (
    await psypad(['simulate', file, '--observer', csv, '--runs', '1', '--format', 'json'])
  ).json();
  expect([observer.humphreyOffset, observer.slopes['(1, 1)']]).toEqual([10, Math.exp(3.27 - 0.081 * 30)]);
});

test("a field that is mostly above the test's range gets a note", async () => {
  const csv = FIELD.replace(/,(\d\d)/g, ',>40').replace('.5', '');
  expect((await simulate('Field', 'field=eye.csv', { csv, runs: 1 })).stderr).toContain(
    '4 thresholds above the',
  );
});

describe("a field's file", () => {
  test.for([
    [
      'semicolons and decimal commas',
      '\ufeffX (deg);Y (deg);Threshold (dB)\r\n-4;-4;30\r\n-4;4;28,5\r\n4;-4;26\r\n4;4;10\r\n;;\r\n',
    ],
    [
      'a title, more columns and more places',
      'Patient 1\nid,dB,yDeg,xDeg\na,3.0e1,-4,-4\nb,28.5,4,-4\nc,26,-4,4\nd,10,4,4\ne,NA,9,9\nf,<0,1,1',
    ],
  ])('may have %s', async ([, csv]) => {
    const { observer } = (await simulate('Field', 'field=eye.csv', { csv, runs: 1 })).json();
    expect(Object.values(observer.thresholds)).toEqual([30, 28.5, 26, 10]);
  });

  test.for([
    ['-4,-4,30', 'eye.csv has no columns x, y and threshold'],
    [FIELD.replace('26', 'high'), 'eye.csv:4 has "high" for threshold'],
    [FIELD.replace('28.5', '28,5'), 'eye.csv:3 has more cells than there are headings'],
    [`${FIELD}4,4,12`, 'eye.csv:6 has the same place as line 5'],
    [FIELD.replace('4,4,10\n', ''), 'eye.csv has no threshold for 1 place of "Field": 4 4'],
  ])('is refused with its place: %j', async ([csv, message]) => {
    const { status, stderr } = await simulate('Field', 'field=eye.csv', { csv, format: 'text' });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});

test.for([
  ['Field', CURVE, "can't be sat by a curve"],
  ['Curve', 'field=eye.csv', "can't be sat by a field"],
  ['Curve', 'gain=100', 'A curve has four parameters'],
  ['Curve', `${CURVE},threshold=3`, 'Give only one of'],
  ['Field', 'field=missing.csv', 'missing.csv'],
])('%s with the observer %s is refused', async ([name, observer, message]) => {
  const { status, stderr } = await simulate(name, observer, { format: 'text' });
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
});
