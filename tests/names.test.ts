// Names and comments that a stranger can read, as far as a program can tell.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';

const SOURCE = join(ROOT, 'src');
const FILES = readdirSync(SOURCE, { recursive: true })
  .filter((path) => /(?<!\.d)\.tsx?$/.test(path))
  .map((path) => ({ path, text: readFileSync(join(SOURCE, path), 'utf8') }));

const TYPE = /^\s*(?:export )?(?:abstract )?(?:interface|type|class) ([A-Z]\w*)/gm;
const EXPORTED_FUNCTION =
  /(?:\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\n)?^export (?:(?:async )?function\*? (\w+)|class (\w+)|const (\w+) =\s+(?:async )?\([^)]*\)[^=;]*=>)/gm;
/** A sentence that starts with a verb such as "Returns". Of the other words that end in s, these few are common. */
const SENTENCE = /^(?!(?:This|Its|As|Is|Has|Was|Always|Unless|Less)\b)[A-Z][a-z-]+s[ ,][\s\S]*[.?]\)?$/;

/** Returns the names of the exported functions and classes that lack a sentence. Overloads share the first one's. */
function undocumentedIn(text) {
  const comments = new Map();
  for (const [, comment = '', ...names] of text.matchAll(EXPORTED_FUNCTION)) {
    const name = names.find(Boolean);
    if (!comments.has(name)) comments.set(name, comment.replace(/^\s*\*/gm, '').trim());
  }
  return [...comments.keys()].filter((name) => !SENTENCE.test(comments.get(name)));
}

test('each name of a type or a class is declared once in the source', () => {
  const declared = FILES.flatMap(({ text }) => [...text.matchAll(TYPE)].map(([, name]) => name));
  expect(declared).toEqual(expect.arrayContaining(['Script', 'Task', 'Strategy', 'Problem']));
  expect(declared.filter((name, index) => declared.indexOf(name) < index)).toEqual([]);
});

test('the check of comments tells a sentence from a fragment, and from no comment', () => {
  const text = [
    '/**\n * Returns the sum.\n */\nexport function sum() {}',
    '/** The mean, or null. */\nexport function mean() {}',
    'export const median = (values) => values;',
  ].join('\n');
  expect(undocumentedIn(text)).toEqual(['mean', 'median']);
});

test('each exported function and class has a comment that says what it does, in a sentence', () => {
  expect(FILES.flatMap(({ path, text }) => undocumentedIn(text).map((name) => `${path}: ${name}`))).toEqual(
    [],
  );
});
