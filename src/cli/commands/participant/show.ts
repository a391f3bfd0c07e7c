import type { Command } from 'commander';
import { textTable } from '../../../engine/table.js';

import { connect } from '../../sync/client/connect.js';
import { formatOption, withExamples } from '../../options.js';
import { fetchHistory, fetchParticipant, fetchRevision, listParticipants } from '../../sync/remote.js';
import { historyText } from '../../sync/views.js';
import { localTime } from '../../terminal/local-time.js';
import { printResult } from '../../terminal/output.js';

/** Defines `psypad participant list`, which prints a row for each participant on the daemon. */
export function defineList(command: Command): void {
  withExamples(command, 'psypad participant list')
    .description('List the participants')
    .addOption(formatOption())
    .action(async ({ format }: { format: string }) => {
      const listings = [...(await listParticipants(await connect())).values()];
      const rows = listings.map(({ name, tests, enabled, updatedAt, description }) => [
        name,
        tests,
        enabled ? 'yes' : 'no',
        localTime(updatedAt),
        description,
      ]);
      printResult(format, listings, () =>
        textTable(['Name', 'Tests', 'Enabled', 'Changed', 'Description'], rows),
      );
    });
}

/** Defines `psypad participant show`, which prints the current or an earlier revision of a participant's file. */
export function defineShow(command: Command): void {
  withExamples(command, 'psypad participant show p01', 'psypad participant show p01 --revision 3f2a9c1e')
    .description("Print a participant's file")
    .argument('<name>', 'the login')
    .option('--revision <revision>', 'an earlier one, from "participant history"')
    .addOption(formatOption())
    .action(async (name: string, { revision, format }: { revision?: string; format: string }) => {
      const client = await connect();
      const shown = await (revision === undefined
        ? fetchParticipant(client, name)
        : fetchRevision(client, name, revision));
      printResult(format, shown, ({ text }) => text.replace(/\r\n/g, '\n').replace(/\n$/, ''));
    });
}

/** Defines `psypad participant history`, which lists the saved revisions of a participant's file. */
export function defineHistory(command: Command): void {
  withExamples(command, 'psypad participant history p01')
    .description("List every saved revision of a participant's file, newest first")
    .argument('<name>', 'the login, even of a removed participant')
    .addOption(formatOption())
    .action(async (name: string, { format }: { format: string }) => {
      printResult(format, await fetchHistory(await connect(), name), historyText);
    });
}
