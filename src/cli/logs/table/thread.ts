import { parentPort, workerData } from 'node:worker_threads';
import type { ResultOptions } from '../results.js';
import { rowsOfBatch } from './batch.js';
import type { Batch } from './batch.js';

// One batch at a time: the replies keep their order, and the files share one buffer.
let turn = Promise.resolve();
parentPort?.on('message', (batch: Batch) => {
  turn = turn.then(async () =>
    parentPort?.postMessage(await rowsOfBatch(batch, workerData as ResultOptions)),
  );
});
