// Makes the file of a new participant (a "newcomer"): a copy of a model file, with their own details written into it.
import type { Factors } from '../model/test.js';
import { getKey, moveTest, setKey } from './edit.js';
import { isMapping } from './editing/data.js';
import { NO_START, parseParticipant } from './parse.js';
import type { ParsedStudy } from './study-file.js';

export interface NewcomerDetails {
  description?: string;
  start?: string;
  language?: string;
  /** These are added to the model's factors. */
  factors?: Factors;
}

/**
 * Returns the model's text with a new participant's details set in it. `today` becomes their `start`, if a test needs
 * one and neither they nor the model have it.
 */
export function newcomerText(
  model: string,
  study: ParsedStudy | null | undefined,
  today: string,
  { factors = {}, ...details }: NewcomerDetails = {},
): string {
  const keys = getKey(model, []);
  const had = isMapping(keys) ? keys : {};
  const needsStart = () =>
    parseParticipant(model, 'newcomer', study).problems.some(({ code }) => code === NO_START);
  const own = {
    ...details,
    start: details.start ?? (needsStart() ? today : undefined),
    factors:
      Object.keys(factors).length > 0
        ? { ...(isMapping(had.factors) ? had.factors : {}), ...factors }
        : undefined,
  };
  const given = Object.entries(own).filter(([, value]) => value !== undefined);
  return given.length > 0 ? setKey(model, [], { ...had, ...Object.fromEntries(given) }) : model;
}

/**
 * Returns the rows of a balanced Latin square, in which each item comes equally often in each place, and straight after
 * each other item. An odd number of items needs each row's mirror image too. See Williams (1949), "Experimental designs
 * balanced for the estimation of residual effects of treatments", doi 10.1071/CH9490149.
 */
export function balancedOrders(items: number): number[][] {
  const first = Array.from({ length: items }, (_, place) =>
    place % 2 === 1 ? (place + 1) / 2 : (items - place / 2) % items,
  );
  const rows = first.map((_, shift) => first.map((item) => (item + shift) % items));
  return items % 2 === 0 ? rows : [...rows, ...rows.map((row) => row.toReversed())];
}

/** Puts the tests that are at `places` in this order among themselves. The rest stay where they are. */
export function reorderTests(text: string, places: readonly number[], order: readonly number[]): string {
  const now = Array.from({ length: Math.max(...places) + 1 }, (_, index) => index);
  const wanted = now.map((index) => places[order[places.indexOf(index)] ?? -1] ?? index);
  return wanted.reduce((edited, test, to) => {
    const from = now.indexOf(test);
    now.splice(to, 0, ...now.splice(from, 1));
    return from === to ? edited : moveTest(edited, from, to);
  }, text);
}
