import { createRequire } from 'node:module';
import type * as Commander from 'commander';
import { VERSION } from '../installation.js';
import { COMMANDS } from './command-list.js';

// An import would first scan this CommonJS package for its exports, which slows `psypad --help`.
const { Command, CommanderError } = createRequire(import.meta.url)('commander') as typeof Commander;

/**
 * Carries out one call of `psypad`, given the words that follow that name. If the call fails, this prints the reason and
 * sets `process.exitCode`: to 2 for a mistake in the call itself, and otherwise to 1.
 */
export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    const program = await programFor(args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const { printFailure } = await import('./terminal/failure.js');
    printFailure(error);
    process.exitCode = 1;
  }
}

/** Returns the program with every command listed. Only the command that `args` name is loaded and defined in full. */
export async function programFor(args: readonly string[]): Promise<Commander.Command> {
  const program = new Command('psypad')
    .description('Visual psychophysics on an iPad, run from the terminal.')
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError('Add --help for the options and an example.')
    .addHelpText('after', '\nExample:\n  psypad init study');

  if (args.some((word) => /[*?]/.test(word))) {
    const { expandArguments } = await import('./wildcards.js');
    program.hook('preAction', (_program, command) => expandArguments(command));
  }

  const called = args.find((word) => word !== 'help' && !word.startsWith('-'));
  for (const { name, group, summary, load } of COMMANDS) {
    const command = program.command(name).helpGroup(`${group}:`).description(summary);
    if (name === called) (await load()).define(command);
  }
  return program;
}
