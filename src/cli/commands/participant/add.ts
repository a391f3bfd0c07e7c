import type { Command } from 'commander';
import type { Newcomer } from '../../../engine/roster.js';
import { count } from '../../../engine/words.js';
import { formatOption, withExamples } from '../../options.js';
import { connect } from '../../sync/client/connect.js';
import { addParticipants } from '../../sync/participants/add.js';
import type { AddedParticipant, AddOptions } from '../../sync/participants/add.js';
import { printResult } from '../../terminal/output.js';
import { printProblems } from '../../terminal/problems.js';

interface AddCommandOptions extends AddOptions {
  description?: string;
  format: string;
}

/** Defines `psypad participant add`, which adds participants by name or from a roster. */
export function defineAdd(command: Command): void {
  withExamples(
    command,
    'psypad participant add p02 p03',
    'psypad participant add p04 --from pilot.yaml',
    'psypad participant add --roster roster.csv --counterbalance',
  )
    .description('Add participants, each a copy of the default')
    .argument('[names...]', 'their logins')
    .option('--roster <file>', 'a CSV of participant, and any of start, description, language and factors')
    .option('--counterbalance', "order each one's main tests by a balanced Latin square")
    .option('--from <file>', 'copy this participant file instead')
    .option('--description <text>', 'a note, shown in lists')
    .addOption(formatOption())
    .action(async (names: string[], { description, format, ...options }: AddCommandOptions) => {
      if (names.length > 0 === (options.roster !== undefined))
        command.error('error: give either names or --roster');
      const listed =
        options.roster === undefined
          ? names.map((name) => ({ name: name.trim().normalize('NFC') }))
          : await fromRoster(options.roster);
      const newcomers = listed.map((one: Newcomer) => ({
        ...one,
        description: one.description ?? description,
      }));
      printResult(format, await addParticipants(await connect(), newcomers, options), (added) =>
        added.map(addedText).join('\n'),
      );
    });
}

async function fromRoster(path: string): Promise<Newcomer[]> {
  const { readRoster } = await import('../../../study/roster-file.js');
  const { newcomers, problems } = await readRoster(path);
  printProblems(problems);
  return newcomers;
}

function addedText({ name, tests, order }: AddedParticipant): string {
  return `Added ${name}, with ${count(tests, 'test')}${order ? `: ${order}` : '.'}`;
}
