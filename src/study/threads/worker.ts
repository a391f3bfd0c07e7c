// What every thread of a pool runs. It is built as dist/worker.js, and loads the code of only its own job.
import { Tinypool } from 'tinypool';
import { packError } from './job.js';
import type { JobName, ThreadData, ThreadJob, ThreadReply, ThreadRequest } from './job.js';

const JOBS: Record<JobName, () => Promise<ThreadJob<unknown, never, unknown>>> = {
  scan: async () => (await import('../images/scan-set.js')).SCAN_JOB,
  inspect: async () => (await import('../images/inspect-all.js')).INSPECT_JOB,
  draw: async () => (await import('../images/drawing/draw-stimuli.js')).DRAW_JOB,
  stamp: async () => (await import('../stamps/set-stamp.js')).STAMP_JOB,
  table: async () => (await import('../logs/table/batch.js')).TABLE_JOB,
};

const { name, setup } = Tinypool.workerData as ThreadData;
const job = await JOBS[name]();
const work = job.prepare(setup);
let lastReply: Promise<unknown> = Promise.resolve();

/** Answers a request once those before it are answered, since a job may use one buffer for all its inputs. */
export default function answerInTurn(request: ThreadRequest): Promise<unknown> {
  lastReply = lastReply.then(() => request && answer(request));
  return lastReply;
}

async function answer({ input, progressPort }: NonNullable<ThreadRequest>): Promise<unknown> {
  try {
    const output = await work(input as never, (progress) => progressPort?.postMessage(progress));
    return Tinypool.move({
      [Tinypool.valueSymbol]: { output } satisfies ThreadReply,
      [Tinypool.transferableSymbol]: job.transfer?.(output) ?? [],
    } as never);
  } catch (error) {
    return { thrown: packError(error) } satisfies ThreadReply;
  }
}
