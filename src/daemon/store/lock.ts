// One daemon owns a data folder. The lock is a heartbeat, which also works between machines that share a disk.
// On one machine the holder's process and port settle the matter at once, even if it is suspended or was killed.
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { UserError } from '../../engine/problem.js';
import { isRunning, readHolder } from '../locations.js';
import type { Holder, Layout } from '../locations.js';
import { codeOf } from './durable.js';

const STALE_MS = 10_000;

export interface Lock {
  /** Tells clients on this machine where the daemon is, or with no address, that it is not answering. */
  announce: (url?: string) => void;
  release: () => Promise<void>;
}

export async function lockFolder(layout: Layout, onLost: () => void): Promise<Lock> {
  const unlock = await acquire(layout, onLost);
  const announce = (url?: string) => {
    const holder: Holder = { pid: process.pid, hostname: hostname(), url };
    try {
      writeFileSync(layout.holder, `${JSON.stringify(holder)}\n`, { mode: 0o600 });
    } catch (error) {
      // A full disk must not get in the way of stopping.
      if (url) throw error;
    }
  };
  const release = async () => {
    if (readHolder(layout)?.pid === process.pid) rmSync(layout.holder, { force: true });
    // It fails only if the lock was lost already.
    await unlock().catch(() => undefined);
  };
  announce();
  // Past a limit on file size a write should just fail, but the lock's library would end the process on this signal.
  if (process.platform !== 'win32' && process.listenerCount('SIGXFSZ') < 2)
    process.on('SIGXFSZ', () => undefined);
  return { announce, release };
}

async function acquire(layout: Layout, onCompromised: () => void): Promise<() => Promise<void>> {
  const giveUpAt = Date.now() + STALE_MS + 2000;
  for (;;) {
    const holder = readHolder(layout);
    const state = holder ? await stateOf(holder) : 'unknown';
    if (state === 'serving') throw inUse(layout, holder);
    if (state === 'dead' && readHolder(layout)?.pid === holder?.pid) {
      rmSync(layout.holder, { force: true });
      rmSync(layout.lock, { recursive: true, force: true });
    }
    try {
      return await lockfile.lock(layout.root, { lockfilePath: layout.lock, stale: STALE_MS, onCompromised });
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw error;
      if (Date.now() > giveUpAt) throw inUse(layout, holder);
    }
    await sleep(100);
  }
}

async function stateOf(holder: Holder): Promise<'serving' | 'dead' | 'unknown'> {
  if (holder.hostname !== hostname()) return 'unknown';
  if (!isRunning(holder.pid)) return 'dead';
  if (!holder.url) return 'unknown';
  // After a reboot, some other process may have the same id. Trying to bind its port would prove nothing:
  // macOS and Windows allow that beside a server that listens on every address.
  const { hostname: host, port } = new URL(holder.url);
  const probe = connect(Number(port || 80), host.replace(/[[\]]/g, ''));
  try {
    await once(probe, 'connect', { signal: AbortSignal.timeout(1000) });
    return 'serving';
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED' ? 'dead' : 'unknown';
  } finally {
    probe.destroy();
  }
}

function inUse(layout: Layout, holder: Holder | null): UserError {
  const who = holder
    ? ` (process ${holder.pid} on ${holder.hostname}${holder.url ? `, at ${holder.url}` : ''})`
    : '';
  return new UserError(
    `Another daemon is using ${layout.root}${who}`,
    'Use that one, stop it first, or give this one another folder with --data.',
  );
}
