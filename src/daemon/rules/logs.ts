// Decides whose a log is. Whatever it holds, it is kept, since its sender may have the only copy: among its
// participant's results, or apart if there is a doubt. The only logs turned away are those of someone who was erased,
// and those of another study that a researcher imports from a file.
import type { LogApart, LogReceipt } from '../../engine/protocol.js';
import { identifyLog } from '../logs/identity.js';
import type { DataFolder } from '../store/data-folder.js';

import type { Account, Device } from '../store/document.js';
import { callerIn } from './callers.js';
import type { Caller } from './callers.js';
import { findParticipant } from './participants.js';
import { erasureOf, wasPairedFor } from './removal.js';
import { areTwoStudies } from './study.js';

export interface SentLog {
  /** The participant whom the sender names. */
  participant: string | null;
  text: string;
  /** An account wants it kept, though its login was erased, or it names another study. */
  force?: boolean;
}

/** Stores a log under its participant, keeps it apart, or turns it away, and returns the receipt for its sender. */
export function receiveLog(
  data: DataFolder,
  caller: Caller,
  { participant, text, force }: SentLog,
): Promise<LogReceipt> {
  // The caller is looked up again, because an erasure may have come since the upload began.
  const { account, device } = callerIn(data.store.data, caller);
  const identity = identifyLog(text);
  const upload = { account: account.id, device: device?.id ?? null, participant, text };

  // Readers of a log go by the name inside it, so a confined device must be right about both.
  const names = [participant, identity.participant].filter((name) => name !== null);
  const otherParticipant = device?.participant
    ? names.find((name) => !wasPairedFor(account, device, name))
    : undefined;
  const claimed = otherParticipant ?? names[0];
  const erased = Promise.resolve<LogReceipt>({ id: identity.stem, result: 'erased' });
  if (claimed === undefined) return device?.erasure ? erased : data.logs.add(upload, identity);

  const keepApart = (reason: LogApart['reason']) =>
    data.logs.add({ ...upload, apart: { claimed, sender: device?.name ?? account.name, reason } }, identity);
  // Another study's p01 is someone else, so no erasure in this account applies to them.
  if (areTwoStudies(account.study?.id, identity.study)) {
    if (device) return keepApart('other-study');
    if (!force) return Promise.resolve({ id: identity.stem, result: 'other-study' });
  }

  const holder = force && !device ? 'present' : holderOf(account, device, claimed, identity.beganMs);
  if (holder === 'erased') return erased;
  if (otherParticipant) return keepApart('other-participant');
  return holder === 'doubtful' ? keepApart('earlier-participant') : data.logs.add(upload, identity);
}

/** Some logs are dated only to the second. */
const ROUNDING_MS = 1000;

/** Tells which holder of a login a log is from, since a login may pass to someone new after a removal or an erasure. */
function holderOf(
  account: Account,
  device: Device | null,
  login: string,
  beganMs: number,
): 'present' | 'erased' | 'doubtful' {
  const present = findParticipant(account, login);
  const erasure = erasureOf(account, login);
  if (device?.participantRemoved && wasPairedFor(account, device, login)) {
    if (device.erasure) return 'erased';
    return present?.removed ? 'present' : 'doubtful';
  }
  if (!erasure) return 'present';
  if (erasure.unfinished) return 'erased';
  const after = (time: string | undefined) => beganMs >= Date.parse(time ?? '');
  const addedMs = Date.parse(present?.outline?.periods[0]?.from ?? '');
  if (after(erasure.at) && beganMs >= addedMs) return 'present';
  // The erased person may have gone on offline, or an admin panel may have given the login to someone new.
  if (after(erasure.at)) return device ? 'doubtful' : 'present';
  if (!present) return 'erased';
  if (Number.isNaN(beganMs) || beganMs + ROUNDING_MS > addedMs) return 'doubtful';
  // A date from before either of them is a wrong one, and a device paired since then has known only the newcomer.
  const pairedSince = device !== null && device.pairedAt > erasure.at;
  return pairedSince && !after(erasure.since) ? 'present' : 'erased';
}
