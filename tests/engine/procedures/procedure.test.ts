import { expect, test } from 'vitest';
import { meanOfParts } from '../../../src/engine/procedures/procedure.js';

const complete = { status: 'complete', threshold: 20 };
const floor = { status: 'limit', bound: 'floor', threshold: 1, boundLevel: 0 };
const ceiling = { status: 'limit', bound: 'ceiling', threshold: null, boundLevel: 40 };
const bothWays = { status: 'limit', bound: null, threshold: null, boundLevel: 20 };
const none = (status) => ({ status, bound: null, threshold: null, boundLevel: null });

test.each([
  [[complete, floor], { status: 'limit', bound: 'floor', threshold: 10.5, boundLevel: 10 }],
  [[floor, ceiling], bothWays],
  [[floor, bothWays], { ...bothWays, boundLevel: 10 }],
  [[ceiling, none('cut-short')], none('cut-short')],
  [[none('cut-short'), none('damaged')], none('damaged')],
])('%j make %j, in either order', (parts, whole) => {
  expect([meanOfParts(parts), meanOfParts(parts.toReversed())]).toEqual([whole, whole]);
});
