import type { Manifest } from '../../daemon/backup/manifest.js';
import { UserError } from '../../engine/problem.js';
import { count } from '../../engine/words.js';

/** Returns a phrase that counts the accounts, participants, bundles and logs in a backup. */
export function backupContents({ accounts, participants, bundles, logs }: Manifest): string {
  return `${count(accounts, 'account')}, ${count(participants, 'participant')}, ${count(bundles, 'bundle')} and ${count(logs, 'log')}`;
}

/** Throws if a backup lacks any file. The rest of it is still usable, but a nightly job should be seen to fail. */
export function checkNothingMissing({ missing }: Manifest): void {
  if (missing.length === 0) return;
  throw new UserError(
    `The backup lacks ${count(missing.length, 'file')} that the daemon should have had, such as ${missing[0] ?? ''}`,
    'psypad-backup.json in the zip lists them. Copy them into the data folder from an earlier backup, or send them again.',
  );
}
