// What the two ends of a thread pool agree on: a job, and the messages that carry its inputs and outputs.
import type { MessagePort, ResourceLimits } from 'node:worker_threads';
import { UserError } from '../../engine/problem.js';
import type { Progress } from '../progress.js';

/** The name by which a thread loads a job. `worker.ts` has a line for each. */
export type JobName = 'scan' | 'inspect' | 'draw' | 'stamp' | 'table';

/** Turns one input into one output. */
export type JobFunction<Input, Output> = (
  input: Input,
  onProgress: (progress: Progress) => void,
) => Output | Promise<Output>;

/** Work that any thread can do. Its setup, inputs and outputs are copied between threads, so they are plain data. */
export interface ThreadJob<Setup, Input, Output> {
  name: JobName;
  /** Is called once on each thread that takes part. A thread works on one input at a time. */
  prepare(setup: Setup): JobFunction<Input, Output>;
  /** How many inputs a thread may hold at once. More than one keeps it at work while its caller is busy. */
  inputsPerThread: number;
  /** Whether the calling thread takes an input itself, in place of waiting, when no other thread has room for it. */
  callerTakesPart?: true;
  /** Returns the memory of an output that should be handed over, and not copied. */
  transfer?(output: Output): ArrayBuffer[];
  resourceLimits?: ResourceLimits;
}

/** What each thread of a pool is started with. */
export interface ThreadData {
  name: JobName;
  setup: unknown;
}

/** Null asks only for a reply, which shows that the thread has loaded its job. */
export type ThreadRequest = { input: unknown; progressPort?: MessagePort } | null;

export type ThreadReply = { output: unknown } | { thrown: PackedError };

/** On its way between threads an error keeps its message and stack, but loses its class and its other fields. */
interface PackedError {
  error: unknown;
  fields: object;
  isUserError: boolean;
}

/** Returns an error in a form that loses nothing between threads, such as a system error's `code` or a `hint`. */
export function packError(error: unknown): PackedError {
  const fields = error instanceof Error ? Object.fromEntries(Object.entries(error)) : {};
  return { error, fields, isUserError: error instanceof UserError };
}

/** Returns the error that `packError` was given on another thread. */
export function unpackError({ error, fields, isUserError }: PackedError): unknown {
  if (!(error instanceof Error)) return error;
  return Object.assign(isUserError ? new UserError(error.message) : error, fields);
}
