// Results go to stdout; progress and problems go to stderr.
import { Chalk } from 'chalk';
import type { ChalkInstance } from 'chalk';

function colorsFor(stream: NodeJS.WriteStream): ChalkInstance {
  return new Chalk({ level: stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb' ? 1 : 0 });
}

export const outColors = colorsFor(process.stdout);
export const errColors = colorsFor(process.stderr);

/**
 * Returns the text with each control character replaced by U+FFFD, so that what users wrote can't drive the terminal.
 * Line breaks and tabs are kept.
 */
export function withoutControlCodes(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

/** Writes a line of a command's result to stdout, just as it is given. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Writes a line of progress or advice to stderr, with its control characters replaced. */
export function note(text: string): void {
  process.stderr.write(`${withoutControlCodes(text)}\n`);
}

/** Prints a result as JSON, or else as the text that `view` makes of it. */
export function printResult<Result>(format: string, result: Result, view: (result: Result) => string): void {
  print(format === 'json' ? JSON.stringify(result, null, 2) : withoutControlCodes(view(result)));
}
