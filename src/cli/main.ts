import { Command, CommanderError } from 'commander';
import { VERSION } from '../installation.js';
import { COMMANDS } from './command-list.js';

const program = new Command('psypad')
  .description('Visual psychophysics on an iPad, run from the terminal.')
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError('Add --help for the options and an example.')
  .addHelpText('after', '\nExample:\n  psypad init study && psypad validate study');

// `psypad push ...` and `psypad help push` load the code of push, and of no other command.
const called = process.argv.slice(2).find((word) => word !== 'help' && !word.startsWith('-'));
for (const { name, group, summary, load } of COMMANDS) {
  const command = program.command(name).helpGroup(`${group}:`).description(summary);
  if (name === called) (await load()).define(command);
}

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    (await import('./views/failure.js')).printFailure(error);
    process.exitCode = 1;
  }
}
