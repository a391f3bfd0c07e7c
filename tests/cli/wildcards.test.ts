import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/command-list.js';
import { programFor } from '../../src/cli/program.js';
import { tempFolder } from '../support/cli.js';

const FILES = [
  'a.log',
  'b (1).log',
  '.hidden.log',
  'alog',
  'p01/1.log',
  'p02/2.log',
  'p02/old/3.log',
  'is?',
  'ist',
  '[a] {1,2}.txt',
  'a 1.txt',
  'Zoe\u0308.txt',
];
const family = (command) => [command, ...command.commands.flatMap(family)];

/** The first argument as the command gets it. */
async function received(...args) {
  const program = await programFor(args);
  let first;
  for (const command of family(program).slice(1)) command.action((given) => void (first = given));
  await program.parseAsync(args, { from: 'user' });
  return first;
}

test.each([
  ['*.log', ['a.log', 'b (1).log']],
  ['b (?).*', ['b (1).log']],
  ['p0?/*.log', ['p01/1.log', 'p02/2.log']],
  ['*/2.log', ['p02/2.log']],
  ['*/', ['p01', 'p02']],
  ['p02/**/*.log', ['p02/2.log', 'p02/old/3.log']],
  ['is?', ['is?']],
  ['[a] {1,2}.*', ['[a] {1,2}.txt']],
  ['Zo\u00eb.*', ['Zoe\u0308.txt']],
  ['.*', ['.hidden.log']],
])('%s, which no shell expanded, is %j', async (pattern, expected) => {
  const folder = tempFolder(Object.fromEntries(FILES.map((path) => [path, ''])));
  const paths = await received('summarize', join(folder, pattern));
  expect(paths.map((path) => relative(folder, path))).toEqual(expected);
});

test('a command that takes one path needs one match, and nothing else is expanded', async () => {
  const folder = tempFolder({ 'lab-1.zip': '', 'old.zip': '' });
  expect(await received('restore', join(folder, 'lab*'))).toBe(join(folder, 'lab-1.zip'));
  await expect(received('restore', join(folder, '*.zip'))).rejects.toThrow(
    'matches 2 paths, but `restore` takes one',
  );
  await expect(received('validate', folder, join(folder, '*.yaml'))).rejects.toThrow('Nothing matches');
  expect(await received('backup', join(folder, 'lab*'))).toBe(join(folder, 'lab*'));
  expect(await received('participant', 'show', '*')).toBe('*');
});

test('every list of arguments is of paths, under a name that is expanded, or is known to be of logins', async () => {
  const lists = new Set();
  for (const { name } of COMMANDS) {
    for (const command of family(await programFor([name])))
      for (const argument of command.registeredArguments) if (argument.variadic) lists.add(argument.name());
  }
  expect([...lists].filter((name) => !/^(paths?|files?|names|to)$/.test(name))).toEqual([]);
});
