// What a device does when its account has been restored from a backup, or has erased someone. It loads on demand.
import { nameKey } from '../../engine/names.js';
import type { Removal } from '../../engine/protocol.js';
import { callDaemon, updateLink } from './daemon.js';
import { withDatabase } from './database.js';
import type { Link, DeviceSettings, StoredLog } from './database.js';
import { closeSittings } from './journal.js';

/**
 * Forgets the participants whom the account has erased and, after a restore, marks the account's logs to be sent again.
 * It is safe to break off, and to run again.
 */
export async function followAccount(link: Link, signal: AbortSignal): Promise<void> {
  const { erasedAt, restored } = link.device;
  // Erasure comes first, so that a restore is not sent what must be forgotten.
  if (erasedAt && erasedAt !== link.erasedAt) {
    const body = { names: await namesHeld() };
    for (const removal of await callDaemon<Removal[]>('removals', { method: 'POST', body, signal })) {
      signal.throwIfAborted();
      if (removal.erased) await forget(link, removal);
    }
    await updateLink(link, { erasedAt });
  }
  if (restored && restored.at !== link.restoredAt) {
    signal.throwIfAborted();
    await markUnsent(link);
    await updateLink(link, { restoredAt: restored.at });
  }
}

function wasSentTo({ device }: Link, log: StoredLog): boolean {
  return log.state === 'sent' && (log.account ?? device.accountId) === device.accountId;
}

function namesHeld(): Promise<string[]> {
  return withDatabase(async (db) => {
    const tx = db.transaction(['participants', 'sittings', 'logs']);
    const names = new Set(await tx.objectStore('participants').getAllKeys());
    for (const { participant } of await tx.objectStore('sittings').getAll()) names.add(nameKey(participant));
    const logs = tx.objectStore('logs').index('participant');
    for (let at = await logs.openKeyCursor(null, 'nextunique'); at; at = await at.continue())
      names.add(nameKey(at.key));
    return [...names];
  });
}

/**
 * Deletes what the device holds of an erased participant. An unsent log is left for the daemon to judge, since it may
 * be the only copy of a log of the login's next holder.
 */
async function forget(link: Link, { name, at, reused }: Removal): Promise<void> {
  const erasedAt = Date.parse(at) + (link.clock?.aheadMs ?? 0);
  const isTheirs = ({ participant, startedAt }: Pick<StoredLog, 'participant' | 'startedAt'>) =>
    nameKey(participant) === nameKey(name) && !(reused && startedAt > erasedAt);
  await closeSittings((sitting) => !isTheirs(sitting));
  await withDatabase(async (db) => {
    const tx = db.transaction(['participants', 'settings', 'logs'], 'readwrite', { durability: 'strict' });
    const ended = (await tx.objectStore('settings').get('ended')) as DeviceSettings['ended'] | undefined;
    if (ended && isTheirs(ended)) await tx.objectStore('settings').delete('ended');
    for await (const log of tx.objectStore('logs')) {
      if (isTheirs(log.value) && wasSentTo(link, log.value)) await log.delete();
    }
    // The name's next holder keeps their own record when the device hears of someone else's erasure.
    if (!reused || at > (link.erasedAt ?? '')) await tx.objectStore('participants').delete(nameKey(name));
    await tx.done;
  });
}

/** Marks every log that was sent to this account as unsent. The daemon drops those that it still has. */
function markUnsent(link: Link): Promise<void> {
  return withDatabase(async (db) => {
    const { store, done } = db.transaction('logs', 'readwrite', { durability: 'strict' });
    for await (const log of store) {
      if (wasSentTo(link, log.value)) await log.update({ ...log.value, state: 'unsent' });
    }
    await done;
  });
}
