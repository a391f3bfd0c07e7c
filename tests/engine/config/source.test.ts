import { describe, expect, it } from 'vitest';
import { getKey, setKey } from '../../../src/engine/config/edit.js';
import { parseParticipant } from '../../../src/engine/config/parse.js';
import { readSource } from '../../../src/engine/config/source.js';
import { parseStudy } from '../../../src/engine/config/study-file.js';
import { range } from '../../support/engine.js';

const KEYS = { name: 'A', images: 'set', buttons: '[Left, Right]', mocs: '{ levels: { a: 1 } }' };

/** A valid test, with these lines first, from line 3, in place of any key that they give. */
function withLines(lines) {
  const rest = Object.entries(KEYS).filter(([key]) => !lines.startsWith(key));
  const all = [...lines.split('\n'), ...rest.map(([key, value]) => `${key}: ${value}`)];
  return parseParticipant(`tests:\n  - seed: 1\n${all.map((line) => `    ${line}\n`).join('')}`, 'p.yaml');
}
const words = ({ message, hint }) => `${message} ${hint}`;
const labels = (...texts) => ({ buttons: texts.map((text) => ({ text })) });

describe('a slip that YAML accepts', () => {
  it.each([
    ['name: Session #1', { name: 'Session' }, 'text-as-comment', '"Session #1"'],
    ['name: Session # 1', { name: 'Session' }, 'text-as-comment', '"Session # 1"'],
    ['title: Count the # of dots', { title: 'Count the' }, 'text-as-comment', '# of dots"'],
    ['buttons: Left, No #2', labels('Left', 'No'), 'text-as-comment', '"Left, No #2"'],
    ['buttons: [“Left”, “Right”]', labels('“Left”', '“Right”'), 'curly-quotes', 'straight quotes'],
    ['buttons: [‘Yes, seen’]', labels('‘Yes', 'seen’'), 'curly-quotes', 'straight quotes'],
    ['name: „Glas“', { name: '„Glas“' }, 'curly-quotes', 'straight quotes'],
    ['name: !Urgent test', { name: 'test' }, 'text-as-tag', '!Urgent is left out'],
    ['buttons: [0,5, 1]', labels('0', '5', '1'), 'comma-in-value', 'a point: 0.5'],
    ['buttons:\n  - Left\n    - Right', labels('Left - Right'), 'item-as-text', 'same indentation'],
    ['buttons:\n  -Left\n  -Right', labels('-Left -Right'), 'item-as-text', 'a hyphen and a space'],
    ['name: A\n  practice:true', { name: 'A practice:true' }, 'missing-space', 'practice: true'],
  ])('keeps its meaning, with a warning: %j', (lines, meaning, code, remedy) => {
    const { participant, problems } = withLines(lines);
    expect(participant.tests[0]).toMatchObject(meaning);
    expect(problems[0]).toMatchObject({ severity: 'warning', code, path: 'p.yaml' });
    expect(words(problems[0])).toContain(remedy);
  });

  it.each([
    'name: "Session #1"',
    'name: Session#1',
    'name: Session # the first',
    'name: Session  #1',
    'practice: true #1 of 2',
    'respondOn: press #default',
    'timing:\n  gap: 200ms #12 frames',
    'title: “Left” means left',
    'title: "“Left”"',
    'title: Don’t blink',
    'title:\n  Come at\n  12:30, or see\n  https://example.org',
    'buttons: [1,2,3]',
    'buttons: [1,2]',
    'mocs:\n  levels:\n    low:10,\n    med:10',
  ])('is not seen in %j', (lines) => {
    expect(withLines(lines).problems).toEqual([]);
  });

  it("doesn't stop an edit", () => {
    const edited = setKey('description: Session #1\n', ['enabled'], false);
    expect([edited, getKey(edited, ['description'])]).toEqual([
      'description: Session #1\nenabled: false\n',
      'Session',
    ]);
  });
});

it.each([
  ['timing: {stimulus:200ms}', 3, 'Write stimulus: 200ms'],
  ['timing:\n  stimulus:200ms', 4, 'Write stimulus: 200ms'],
  ['timing:\n  stimulus:200ms\n  gap: 1s', 4, 'Write stimulus: 200ms'],
  ['practice:true', 3, 'Write practice: true'],
  ['mocs: { levels: {low:10} }', 3, 'Write low: 10'],
  ['staircases:\n  -start: 4\n   min: 0', 4, 'Write - start: 4'],
  ['staircases:\n  – start: 4\n    min: 0', 4, 'plain hyphen'],
  ['timing:\n  gap: 0,2s', 4, 'a point, not a comma: 0.2s.'],
  [
    'timing:\n  gap: 1,500ms',
    4,
    'a point, not a comma: 1.500ms, or thousands with no comma or space: 1500ms',
  ],
  ['timing: { gap: 0,2s }', 3, 'a point: 0.2s'],
  ['mocs: { levels: { 0,5: 10 } }', 3, 'a point: 0.5'],
  ['exitButton: { x: –5 }', 3, 'plain hyphen for the minus sign: -5'],
  ['buttons: [{ text: Yes, seen }]', 3, 'The comma in Yes, seen ends the value'],
  ['buttons: [No #1, No #2]', 3, 'hides the closing bracket'],
  ['title: “Which: left or right?”', 3, 'curly quotes'],
  ['background: “#808080”', 3, 'curly quotes'],
  ['title: *Important*', 3, 'Put text that starts with * in quotes'],
  ['title: {{ title }}', 3, 'Put text that holds brackets in quotes'],
  ['timing: &t { gap: *t }', 3, 'stands inside the value that it names'],
])('the refusal of %j names its cause', (lines, line, cause) => {
  const { participant, problems } = withLines(lines);
  expect(participant).toBeNull();
  expect(problems.filter((problem) => words(problem).includes(cause))).toMatchObject([{ line }]);
});

it('merges as YAML does: own keys first, then earlier sources', () => {
  const text =
    'a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2, __proto__: p }\nc: { x: 3, <<: [*a, *b], z: 3, "<<": q }';
  expect(JSON.stringify(readSource(text, '').data.c)).toBe(
    '{"x":"3","y":"1","z":"3","__proto__":"p","<<":"q"}',
  );
});

describe('a limit', () => {
  const times = (n, make) => range(1, n).map(make).join('');
  const laughs = (leaf) =>
    `a0: &a0 ${leaf}\n${times(9, (n) => `a${n}: &a${n} [${`*a${n - 1},`.repeat(9)}]\n`)}`;

  it.each([
    ['20,000 keys', times(20_000, (n) => `key${n}: 1\n`), '10,000 keys or items'],
    ['50,000 empty tests', `tests:\n${'  - {}\n'.repeat(50_000)}`, '10,000 keys or items'],
    ['50,000 bare dashes', `tests:\n${'-\n'.repeat(50_000)}`, '10,000 keys or items'],
    ['a million brackets', '['.repeat(1e6), '20 lists or mappings inside one another'],
    ['deep dashes', '- '.repeat(400_000), '20 lists or mappings inside one another'],
    [
      'depth made of aliases',
      `a0: &a0 []\n${times(30, (n) => `a${n}: &a${n} [*a${n - 1}]\n`)}`,
      'inside one another',
    ],
    ['aliases of aliases', laughs('[]'), '60,000 lists and mappings'],
    ['aliases of a long text', laughs('x'.repeat(1000)), '4 MB'],
    ['many aliases', `a: &a x\nb: [${'*a,'.repeat(2001)}]`, '2,000 aliases'],
    ['a list with no brackets', `tests:\n- days: x${','.repeat(900_000)}`, '300,000 keys and values'],
    ['a million lines', '\n'.repeat(1e6), '100,000 lines'],
    ['over a megabyte', '#'.repeat(2 ** 20 + 1), '1 MB'],
  ])('is named for %s', (_, text, limit) => {
    expect(readSource(text, 'p.yaml').problems).toMatchObject([
      { severity: 'error', message: expect.stringContaining(limit) },
    ]);
  });

  it('is on the problems that are shown', () => {
    const { problems } = parseParticipant(
      times(10_000, (n) => `key${n}: 1\n`),
      'p.yaml',
    );
    expect(problems).toHaveLength(101);
    expect(problems[100]).toMatchObject({
      severity: 'error',
      message: expect.stringContaining('9,900 more'),
    });
  });

  it('leaves room for a study of 36 tests of 500 conditions, and one of 200 questions', () => {
    const conditions = times(500, (n) => `      - { name: place ${n}, at: [${n}px, -${n}px] }\n`);
    const keys = '    images: set\n    zest: { min: 0, max: 40 }\n    buttons: [Left, Right]\n';
    const fields = times(36, (n) => `  - name: T${n}\n${keys}    conditions:\n${conditions}`);
    const questions = times(
      200,
      (n) => `      - { name: q${n}, text: How was day ${n}?, choices: [Good, Bad] }\n`,
    );
    const { validTests, problems } = parseStudy(
      `tests:\n${fields}  - name: Diary\n    questions:\n${questions}`,
    );
    expect(problems).toEqual([]);
    expect(validTests).toHaveLength(37);
    expect(validTests[35].test.conditions[499]).toEqual({ name: 'place 500', at: { x: 500, y: -500 } });
  });
});

it('a comma between two decimals parts two items, and one beside a single decimal is in doubt', () => {
  const codes = (list) => readSource(`levels: ${list}`, '').problems.map(({ code }) => code);
  expect(['[0.002,0.004, 0.01]', '[1,000.5, 2]'].map(codes)).toEqual([[], ['comma-in-value']]);
});
