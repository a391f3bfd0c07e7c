import type * as z from 'zod';
import { LIMITS } from '../limits.js';
import type { Problem } from '../problem.js';
import { byteSize } from '../words.js';
import { participantSchema, testSchema } from './schema.js';
import { unknownKeyHint } from './shapes.js';
import { readSource } from './source.js';
import type { KeyPath, Source } from './source.js';
import type { Participant, Test } from './types.js';

export interface ParsedParticipant {
  /** Null if the file has errors. */
  participant: Participant | null;
  problems: Problem[];
  /** The tests that parsed, even when others didn't, so that all problems can be reported at once. */
  soundTests: { test: Test; index: number }[];
  locate: Source['locate'];
}

/** Parses a participant file's text. `path` only labels the problems. */
export function parseParticipant(text: string, path: string): ParsedParticipant {
  if (text.length > LIMITS.participantFileBytes) {
    return { participant: null, problems: [tooLargeProblem(path)], soundTests: [], locate: () => ({ path }) };
  }
  const source = readSource(text, path);
  const { problems, locate } = source;
  if (problems.length === 0) return parseData(source);
  const rest = source.data === undefined ? { problems: [], soundTests: [] } : parseData(source);
  return { ...rest, participant: null, problems: [...problems, ...rest.problems], locate };
}

/** Parses a participant's plain data, from a file or from a form. */
export function parseData(source: Source): ParsedParticipant {
  const { locate } = source;
  const { data: participant, error } = participantSchema.safeParse(source.data ?? {}, { reportInput: true });
  if (participant) {
    return {
      participant,
      problems: [],
      soundTests: participant.tests.map((test, index) => ({ test, index })),
      locate,
    };
  }
  return {
    participant: null,
    problems: describeIssues(error.issues, source),
    soundTests: soundTests(source),
    locate,
  };
}

export function tooLargeProblem(path: string): Problem {
  return {
    severity: 'error',
    code: 'file-too-large',
    path,
    message: `This is over the limit of ${byteSize(LIMITS.participantFileBytes)} for a participant file`,
    hint: 'Check that it is the right file.',
  };
}

function soundTests({ data }: Source): ParsedParticipant['soundTests'] {
  const tests: unknown = typeof data === 'object' && data !== null && 'tests' in data ? data.tests : [];
  if (!Array.isArray(tests)) return [];
  return tests.flatMap((given, index) => {
    const test = testSchema.safeParse(given).data;
    return test ? [{ test, index }] : [];
  });
}

function describeIssues(issues: z.core.$ZodIssue[], { locate }: Source): Problem[] {
  const problems: Problem[] = [];
  const report = (keys: KeyPath, code: string, message: string, hint: string) =>
    problems.push({ severity: 'error', code, ...locate(keys), message, hint });

  // A misspelt key is one mistake, though it also leaves the right key missing.
  const misspelt = new Set<string>();
  for (const issue of issues) {
    if (issue.code !== 'unrecognized_keys') continue;
    for (const key of issue.keys) {
      const { meant, hint } = unknownKeyHint(key, issue.message);
      misspelt.add([...issue.path, meant].join('.'));
      report([...issue.path, key], 'unknown-key', `"${key}" is not a key of ${subject(issue.path)}`, hint);
    }
  }
  for (const issue of issues) {
    if (issue.code === 'unrecognized_keys' || misspelt.has(issue.path.join('.'))) continue;
    const { code, message, hint } = describe(issue);
    report(issue.path, code, message, hint);
  }
  return problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

const EXPECTED: Record<string, string> = {
  string: 'a single value (put it in quotes if it holds ": " or brackets)',
  array: 'a list: [a, b], or lines that start with "- "',
  record: 'each level with its number of trials: { 10: 20, 30: 20 }',
};

function describe(issue: z.core.$ZodIssue): { code: string; message: string; hint: string } {
  const what = subject(issue.path);
  if (issue.code === 'invalid_type' && issue.input === undefined) {
    const message = `${subject(issue.path.slice(0, -1))} has no ${what}`;
    return { code: 'missing-key', message, hint: `Add "${what}:" to it.` };
  }
  if (issue.code === 'invalid_type') {
    const message = `${what} ${issue.input === '' || issue.input === null ? 'has no value' : 'has the wrong form'}`;
    const form = EXPECTED[issue.expected] ?? 'keys and values ("key: value"), indented below it';
    return { code: 'wrong-form', message, hint: `Write ${form}.` };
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

/** How a message names the value at a path: "gap", "test 2", "staircase 0", "the file". */
function subject(keys: KeyPath): string {
  const [last, parent] = [keys.at(-1), keys.at(-2)];
  if (last === undefined) return 'the file';
  if (typeof last !== 'number')
    return parent === 'levels' ? `the count for level ${String(last)}` : String(last);
  if (parent === 'staircases') return `staircase ${last}`;
  return parent === 'days' ? 'days' : `${String(parent).replace(/s$/, '')} ${last + 1}`;
}
