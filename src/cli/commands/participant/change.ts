import type { Command } from 'commander';

import { nameKey } from '../../../engine/names.js';
import { UserError } from '../../../engine/problem.js';
import type { ParticipantRemoval } from '../../../engine/protocol.js';
import { count } from '../../../engine/words.js';
import { connect, route } from '../../sync/client/connect.js';
import { formatOption, withExamples } from '../../options.js';
import { readYamlFile } from '../../../study/yaml-file.js';
import { editParticipant } from '../../sync/participants/editor.js';
import {
  fetchHistory,
  fetchParticipant,
  fetchRevision,
  listParticipants,
  saveParticipant,
} from '../../sync/remote.js';
import { shortHash } from '../../sync/views.js';
import { localTime } from '../../terminal/local-time.js';
import { printResult } from '../../terminal/output.js';

import { shellWord } from '../../terminal/shell-word.js';

interface ParticipantChangeOptions {
  from?: string;

  deleteLogs?: boolean;
  format: string;
}

/** Defines `psypad participant edit`, which opens the daemon's copy of a participant's file in an editor. */
export function defineEdit(command: Command): void {
  withExamples(command, 'psypad participant edit p01')
    .description("Change a participant's file in $VISUAL or $EDITOR")
    .argument('<name>', 'the login')
    .option('--from <file>', 'start from this text, such as a draft that was kept')
    .addOption(formatOption())
    .action(async (name: string, { from, format }: ParticipantChangeOptions) => {
      const client = await connect();
      const record = await fetchParticipant(client, name);
      const text = from === undefined ? record.text : await readDraftFrom(from);
      const saved = await editParticipant(client, record, text);
      printResult(
        format,
        { name: record.name, changed: saved !== null, revision: (saved ?? record).revision },
        () => (saved ? `Saved ${record.name}.` : `${record.name} is unchanged.`),
      );
    });
}

/**
 * Returns the text of a draft. Mistakes in its YAML are left for the editor, but it throws if the file can't be read as
 * text.
 */
async function readDraftFrom(path: string): Promise<string> {
  const { text, problems } = await readYamlFile(path);
  if (text === null) throw new UserError(`${path} can't be edited`, undefined, problems);
  return text;
}

/** Defines `psypad participant remove`, which with `--delete-logs` also erases the participant's logs and history. */
export function defineRemove(command: Command): void {
  withExamples(command, 'psypad participant remove p01')
    .description('Remove a participant. Their logs and history are kept')
    .argument('<name>', 'the login')
    .option('--delete-logs', "delete the daemon's logs and history of them too, for good")
    .addOption(formatOption())
    .action(async (name: string, { deleteLogs, format }: ParticipantChangeOptions) => {
      const path = route`participants/${name}?logs=${deleteLogs ? 'delete' : 'keep'}`;
      printResult(format, await (await connect()).delete<ParticipantRemoval>(path), (removal) =>
        removalText(removal, deleteLogs),
      );
    });
}

function removalText(
  { name, logsKept, logsDeleted, devices = [] }: ParticipantRemoval,
  erased = false,
): string {
  const removed = erased
    ? `Removed ${name}, and deleted ${count(logsDeleted, 'log')}. Copies in study folders and backups remain.`
    : `Removed ${name}, and kept ${count(logsKept, 'log')}. To undo it: psypad participant restore ${shellWord(name)}`;
  const unpaired = devices.map(
    (device) => `The device "${device}" was theirs alone. Nobody can log in on it until it is paired again.`,
  );
  return [removed, ...unpaired].join('\n');
}

/** Defines `psypad participant restore`, which saves an earlier revision of a participant's file as the newest. */
export function defineRestore(command: Command): void {
  withExamples(command, 'psypad participant restore p01 3f2a9c1e', 'psypad participant restore p01')
    .description('Go back to an earlier revision, or bring back a removed participant')
    .argument('<name>', 'the login')
    .argument('[revision]', 'from "participant history"; a removed participant gets their last by default')
    .addOption(formatOption())
    .action(async (typed: string, wanted: string | undefined, { format }: ParticipantChangeOptions) => {
      const client = await connect();
      const current = (await listParticipants(client)).get(nameKey(typed));
      if (current && wanted === undefined) {
        const hint = `Give a revision from: psypad participant history ${shellWord(current.name)}`;
        throw new UserError(`${current.name} has not been removed`, hint);
      }
      const chosen = wanted ?? (await fetchHistory(client, typed))[0]?.revision ?? '';
      const { text, savedAt } = await fetchRevision(client, typed, chosen);
      const { name, revision } = await saveParticipant(client, typed.trim(), text, current?.revision ?? null);
      printResult(
        format,
        { name, revision },
        () => `${name} is back at ${shortHash(revision)}, of ${localTime(savedAt)}.`,
      );
    });
}
