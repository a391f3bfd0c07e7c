import { parentPort, workerData } from 'node:worker_threads';
import { tableFor } from '../results.js';
import type { ResultOptions } from '../results.js';
import { rowsOfBatch } from './batch.js';
import type { Batch } from './batch.js';

const options = workerData as ResultOptions;
const table = tableFor(options);

// One batch at a time: the replies keep their order, and the files share one buffer.
let turn = Promise.resolve();
parentPort?.on('message', (batch: Batch) => {
  turn = turn.then(async () => {
    const rows = await rowsOfBatch(batch, table, options);
    parentPort?.postMessage(rows, [rows.bytes.buffer]);
  });
});
