// Sending logs. One is marked as sent only on the daemon's receipt, and the daemon drops any that it has already.
import type { LogReceipt } from '../../engine/protocol.js';
import { callDaemon, DaemonRefusal, Unreachable } from './daemon.js';
import { withDatabase } from './database.js';

/** Returns the number of logs on the device that the daemon has not acknowledged. */
export function countUnsent(): Promise<number> {
  return withDatabase((db) => db.countFromIndex('logs', 'state', 'unsent'));
}

/** Sends the unsent logs, or every log on the device, and returns how many went. It throws if any did not. */
export async function sendLogs(which: 'unsent' | 'all', signal?: AbortSignal): Promise<number> {
  const ids = await withDatabase((db) =>
    db.getAllKeysFromIndex('logs', 'state', which === 'all' ? undefined : which),
  );
  let refusal: DaemonRefusal | undefined;
  for (const id of ids) {
    try {
      await sendLog(id, signal);
    } catch (error) {
      // One log that is turned down must not hold up the others.
      if (!(error instanceof DaemonRefusal) || error.status === 401) throw error;
      refusal = error;
    }
  }
  if (refusal) throw refusal;
  return ids.length;
}

async function sendLog(id: string, signal?: AbortSignal): Promise<void> {
  const log = await withDatabase((db) => db.get('logs', id));
  if (!log) return;
  const route = `logs?participant=${encodeURIComponent(log.participant)}`;
  // Long enough for a connection of 10 KB a second.
  const timeoutMs = 15_000 + log.text.length / 10;
  const receipt = await callDaemon<Partial<LogReceipt> | null>(route, {
    method: 'POST',
    body: log.text,
    timeoutMs,
    signal,
  });
  if (!receipt?.id || !receipt.result) throw new Unreachable();
  if (receipt.result === 'erased') await withDatabase((db) => db.delete('logs', id));
  else await withDatabase((db) => db.put('logs', { ...log, state: 'sent', account: undefined }));
}
