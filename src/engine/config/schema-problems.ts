// Turns what a zod schema found wrong with a YAML file (its "issues") into problems, each with a place and a remedy.
import type * as z from 'zod';
import { unknownKeyHint } from '../keys/shapes.js';
import { LIMITS } from '../limits.js';
import type { KeyPath, Problem } from '../problem.js';
import { firstProblems } from './source.js';
import type { Source } from './source.js';

/**
 * Returns a problem for each of zod's issues, in the order of the file's lines, and no more than are shown. The schema
 * must have been run with `reportInput`, which tells a missing key from one with the wrong form.
 */
export function describeIssues(issues: z.core.$ZodIssue[], { locate }: Pick<Source, 'locate'>): Problem[] {
  const problems: Problem[] = [];
  let total = 0;
  // Finding a place and a likely spelling takes time, so it is done only for those that will be shown.
  const isShown = () => total++ <= LIMITS.problemsShown;
  const report = (keys: KeyPath, code: string, message: string, hint: string) =>
    problems.push({ severity: 'error', code, ...locate(keys), message, hint });

  // A misspelt key is one mistake, though it also leaves the right key missing.
  const misspelt = new Set<string>();
  for (const issue of issues) {
    if (issue.code !== 'unrecognized_keys') continue;
    for (const key of issue.keys) {
      if (!isShown()) continue;
      const { meant, hint } = unknownKeyHint(key, issue.message);
      misspelt.add([...issue.path, meant].join('.'));
      report([...issue.path, key], 'unknown-key', `"${key}" is not a key of ${subject(issue.path)}`, hint);
    }
  }
  for (const issue of issues) {
    if (issue.code === 'unrecognized_keys' || misspelt.has(issue.path.join('.'))) continue;
    if (!isShown()) continue;
    const { code, message, hint } = describe(issue);
    report(issue.path, code, message, hint);
  }
  return firstProblems(
    problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
    total,
  );
}

/** What to write, for each type that zod may have expected. */
const EXPECTED: Record<string, string> = {
  string: 'a single value (put it in quotes if it holds ": " or brackets)',
  array: 'a list: [a, b], or lines that start with "- "',
  levels: 'each level with its number of trials: { 10: 20, 30: 20 }',
};

/** The message that `mapping` puts on its issue, if it lists no more keys than a hint can. */
const FEW_KEYS = /^\w+(, \w+){0,7}$/;

/** Words any issue other than an unknown key. */
function describe(issue: z.core.$ZodIssue): { code: string; message: string; hint: string } {
  const what = subject(issue.path);
  if (issue.code === 'invalid_type' && issue.input === undefined) {
    const message = `${subject(issue.path.slice(0, -1))} has no ${what}`;
    const keys = what === 'images' ? '"images:" or "recipe:"' : `"${what}:"`;
    return { code: 'missing-key', message, hint: `Add ${keys} to it.` };
  }
  if (issue.code === 'invalid_type') {
    const message = `${what} ${issue.input === '' || issue.input === null ? 'has no value' : 'has the wrong form'}`;
    const expected = issue.expected === 'record' && issue.path.at(-2) === 'mocs' ? 'levels' : issue.expected;
    const form = EXPECTED[expected] ?? 'keys and values ("key: value"), indented below it';
    const keys = FEW_KEYS.test(issue.message) ? ` The keys here are: ${issue.message}.` : '';
    return { code: 'wrong-form', message, hint: `Write ${form}.${keys}` };
  }
  const ours =
    issue.code === 'custom' ? (issue.params as { code: string; hint: string } | undefined) : undefined;
  const message = issue.code === 'too_big' ? `has more than ${issue.maximum} items` : issue.message;
  return {
    code: 'bad-value',
    hint: 'Change it, or remove the line.',
    ...ours,
    message: `${what} ${message}`,
  };
}

/** Returns how a message names the value at a path: "gap", "test 2", "staircase 0", "item 1 of at" or "the file". */
function subject(keys: KeyPath): string {
  const last = keys.at(-1);
  const parent = keys.at(-2);
  if (last === undefined) return 'the file';
  if (typeof last !== 'number')
    return parent === 'levels' && keys.at(-3) === 'mocs'
      ? `the count for level ${String(last)}`
      : String(last);
  if (parent === 'staircases') return `staircase ${last}`;
  if (parent === 'days') return 'days';
  const [, singular] = /^([a-z]+)s$/.exec(String(parent)) ?? [];
  return singular ? `${singular} ${last + 1}` : `item ${last + 1} of ${subject(keys.slice(0, -1))}`;
}
