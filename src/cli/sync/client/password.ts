// Passwords are never arguments, which other users of a machine can see.
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { decodeText } from '../../../engine/decode-text.js';
import { UserError } from '../../../engine/problem.js';

/** Returns the first line of standard input. On a terminal it shows the prompt, and hides what is typed. */
export async function passwordFromStdin(prompt: string): Promise<string> {
  const typed = process.stdin.isTTY
    ? await promptWithoutEcho(prompt)
    : decodeText(await buffer(process.stdin)).text;
  const [password = ''] = typed.split('\n');
  if (password === '')
    throw new UserError('No password was given', 'Give it as the first line of standard input.');
  return password;
}

/**
 * Returns a password from standard input if `--password-stdin` was given, and otherwise asks for it on the terminal. A
 * new password is asked for twice.
 */
export async function passwordFor(command: Command, kind: 'new' | 'existing'): Promise<string> {
  if (command.getOptionValue('passwordStdin')) return passwordFromStdin('Password');
  if (!process.stdin.isTTY)
    command.error('error: there is no terminal to ask for a password, so use --password-stdin');
  const password = await passwordFromStdin(kind === 'new' ? 'New password' : 'Password');
  if (kind === 'existing' || password === (await promptWithoutEcho('The same again'))) return password;
  throw new UserError('The two passwords differ', 'Try again.');
}

function promptWithoutEcho(prompt: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  process.stderr.write(`${prompt}: `);
  return new Promise((resolve) => {
    let answer = '';
    reader.once('line', (line) => {
      answer = line;
      reader.close();
    });
    reader.once('SIGINT', () => {
      reader.close();
      process.exit(130);
    });
    reader.once('close', () => {
      process.stderr.write('\n');
      resolve(answer);
    });
  });
}
