// An account holds one study. Push and pull check that it is the folder's study before they compare any file.
import { basename, resolve } from 'node:path';
import { toYaml } from '../../engine/config/edit.js';
import { UserError } from '../../engine/problem.js';
import type { AccountInfo, StudyListing } from '../../engine/protocol.js';
import type { StudyFile } from '../../study/participant-file.js';
import { shellWord } from '../terminal/shell-word.js';
import type { Client } from './client/client.js';
import type { SyncState } from './state.js';

/**
 * Throws if the folder's study file (`own`) and the account's (`held`) are of different studies, with the steps that
 * put this right. `command` is the command that the user called.
 */
export async function requireSameStudy(
  client: Client,
  dir: string,
  own: StudyFile | null,
  held: StudyListing | null | undefined,
  { otherAccounts }: SyncState,
  command: 'push' | 'pull',
): Promise<void> {
  if (!own || !held?.id) return;
  if (own.id === undefined)
    throw new UserError(
      `${own.path} has errors, so it can't say which study this is`,
      'Put them right, and try again.',
      own.problems,
    );
  if (own.id === held.id) return;

  const account = await client.get<AccountInfo>('account');
  const accounts = account.owner ? await client.get<AccountInfo[]>('accounts') : [account];
  const name = own.settings?.name ?? basename(resolve(dir));
  const home = accounts.find(({ study }) => own.id !== null && study?.id === own.id);
  const next = shellWord(home?.name ?? freeAccountName(name, accounts));
  const steps = [
    ...(home
      ? []
      : [`psypad account add ${next}${account.owner ? '' : "    (the daemon's owner runs this one)"}`]),
    `psypad login --account ${next}${process.env.PSYPAD_TOKEN ? '    (and unset PSYPAD_TOKEN)' : ''}`,
    `psypad ${home ? command : 'push'} ${shellWord(dir)}`,
    ...(home ? [] : ['psypad device pair    (an iPad belongs to one account)']),
  ];
  // Only the owner can see which account holds a study, but the folder remembers where it has been.
  const earlier = account.owner ? [] : [...new Set(otherAccounts)].filter((other) => other !== account.name);
  const hint = [
    ...earlier.flatMap((other) => [
      `This folder has been used with the account ${other}. If its study is there, go back:`,
      `  psypad login --account ${shellWord(other)}`,
      ...(other === 'owner'
        ? ["  psypad login --logout    (in place of that, on the daemon's own computer)"]
        : []),
    ]),
    home
      ? `"${name}" is in the account ${home.name}:`
      : `An account holds one study. To give "${name}" an account of its own:`,
    ...steps.map((step) => `  ${step}`),
    `If the two really are one study, write this in ${own.path}:`,
    `  ${toYaml({ id: held.id }).trimEnd()}`,
  ];
  throw new UserError(
    `This folder is the study "${name}", but the account ${account.name} holds another, "${held.name ?? held.id}". Nothing was changed`,
    hint.join('\n'),
  );
}

function freeAccountName(study: string, accounts: readonly AccountInfo[]): string {
  const words = study
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  const stem = words?.join('-').slice(0, 40) ?? 'study';
  const taken = new Set(accounts.map(({ name }) => name.toLowerCase()));
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
  return name;
}
