import type { Command } from 'commander';
import { withExamples } from '../options.js';
import { defineAdd } from './participant/add.js';
import { defineCalendar } from './participant/calendar.js';
import { defineEdit, defineRemove, defineRestore } from './participant/change.js';
import { defineImport } from './participant/import.js';
import { defineHistory, defineList, defineShow } from './participant/show.js';

/** Defines `psypad participant`. Its subcommands are in the folder of the same name. */
export function define(command: Command): void {
  withExamples(command, 'psypad participant add p02', 'psypad participant edit p02').addHelpText(
    'before',
    "These work on the daemon's copies. psypad pull brings the changes into a study's folder.\n",
  );
  defineList(command.command('list'));
  defineAdd(command.command('add'));
  defineShow(command.command('show'));
  defineEdit(command.command('edit'));
  defineRemove(command.command('remove'));
  defineCalendar(command.command('calendar'));
  defineImport(command.command('import'));
  defineHistory(command.command('history'));
  defineRestore(command.command('restore'));
}
