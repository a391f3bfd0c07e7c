import { expect, test } from 'vitest';
import { meanOfParts } from '../../../src/engine/procedures/procedure.js';

const [floor, ceiling] = ['floor', 'ceiling'].map((bound) => ({ status: 'limit', bound }));

test.each([
  [[{ status: 'complete' }, floor], floor],
  [[floor, ceiling], { status: 'limit', bound: null }],
  [[ceiling, { status: 'cut-short' }], { status: 'cut-short', bound: null }],
  [[{ status: 'cut-short' }, { status: 'damaged' }], { status: 'damaged', bound: null }],
])('%j make %j, in either order', (parts, whole) => {
  expect([meanOfParts(parts), meanOfParts(parts.toReversed())]).toEqual([whole, whole]);
});
