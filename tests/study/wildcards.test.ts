import { expect, test } from 'vitest';
import { matchesName } from '../../src/study/wildcards.js';

test.each([
  ['p0*', 'P01', true],
  ['p?', 'p01', false],
  ['?', '😀', true],
  ['a**b', 'ab', true],
  ['*', '', true],
  ['*', '..', true],
  ['left*', 'Left/right', true],
  ['left?right', 'Left/right', true],
  ['./a', 'a', false],
  ['a', 'a/', false],
  ['a.c', 'abc', false],
  ['[ab]*', 'a', false],
  ['[ab]*', '[ab] 1', true],
  ['{a,b}', 'a', false],
  ['*(a|b)', 'glass (a|b)', true],
  ['!a', 'b', false],
  ['"a"+', '"a"+', true],
  ['a\\*', 'a\\b', true],
])('only * and ? are wildcards: whether %j matches the name %j is %s', (pattern, name, expected) => {
  expect(matchesName(pattern, name)).toBe(expected);
});
