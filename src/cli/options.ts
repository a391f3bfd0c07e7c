import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';

/** `--format`, which is `text` unless given, and always takes `json`. */
export function formatOption(...more: string[]): Option {
  return new Option('--format <format>', 'how to print the result')
    .choices(['text', 'json', ...more])
    .default('text');
}

/** Ends a command's help with one or more example calls. */
export function withExamples(command: Command, ...calls: [string, ...string[]]): Command {
  const heading = calls.length === 1 ? 'Example' : 'Examples';
  return command.addHelpText('after', `\n${heading}:\n${calls.map((call) => `  ${call}`).join('\n')}`);
}

/** A parser for a numeric option. A bad value is a wrong call, which exits with 2. */
export function numberIn(
  min: number,
  max: number,
  kind: 'whole' | 'decimal' = 'whole',
): (typed: string) => number {
  return (typed) => {
    const value = typed.trim() === '' ? NaN : Number(typed);
    if (value >= min && value <= max && (kind === 'decimal' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind === 'whole' ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}
