// The shape of the source, where ESLint can't hold it.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../src/cli/command-list.js';
import { PROCEDURES } from '../src/engine/procedures/registry.js';
import { ROOT } from './support/cli.js';

const SOURCE = join(ROOT, 'src');
const stem = (path) => path.replace(/\.[jt]sx?$/, '').replaceAll('\\', '/');
const FILES = new Map(
  readdirSync(SOURCE, { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => [stem(path), readFileSync(join(SOURCE, path), 'utf8')]),
);

function importsOf(file) {
  const paths = [...(FILES.get(file) ?? '').matchAll(/(?:from |import\()'(\.[^']+)'/g)];
  return paths.map(([, path]) => stem(relative(SOURCE, join(SOURCE, dirname(file), path))));
}

/** Returns a circle of imports, such as "a > b > a", for each of the parts that lies on one. */
function circlesAmong(parts, importsOfPart) {
  const edges = new Map(parts.map((part) => [part, importsOfPart(part)]));
  return parts.flatMap((first) => {
    const routes = new Map([[first, [first]]]);
    for (const [part, route] of routes) {
      for (const next of edges.get(part) ?? []) {
        if (next === first) return [[...route, first].join(' > ')];
        if (!routes.has(next)) routes.set(next, [...route, next]);
      }
    }
    return [];
  });
}

test('the search for circles finds one that goes by way of a third part', () => {
  const imports = { a: ['b'], b: ['c'], c: ['a'], d: ['a'] };
  expect(circlesAmong(Object.keys(imports), (part) => imports[part])).toEqual([
    'a > b > c > a',
    'b > c > a > b',
    'c > a > b > c',
  ]);
});

test('no file imports itself by way of others, even for a type', () => {
  expect(circlesAmong([...FILES.keys()], importsOf)).toEqual([]);
});

test("none of the engine's folders and top files imports itself by way of others", () => {
  const files = [...FILES.keys()].filter((file) => file.startsWith('engine/'));
  const partOf = (file) => file.split('/')[1];
  const importsOfPart = (part) =>
    files
      .filter((file) => partOf(file) === part)
      .flatMap(importsOf)
      .map(partOf)
      .filter((other) => other !== part);
  expect(importsOfPart('config')).toContain('procedures');
  expect(circlesAmong([...new Set(files.map(partOf))], importsOfPart)).toEqual([]);
});

test('the library loads nothing of the CLI or the daemon', () => {
  const reached = new Set(['index']);
  for (const file of reached) for (const other of importsOf(file)) reached.add(other);
  expect(reached).toContain('engine/run/run');
  expect([...reached].filter((file) => /^(cli|daemon)\//.test(file))).toEqual([]);
});

test("only a procedure's folder, the original's, and the panel's fields for the original's options name a procedure", () => {
  const naming = new RegExp(`method\\)? [!=]== '(${Object.keys(PROCEDURES).join('|')})'`);
  const allowed = /^(engine\/(procedures|original|log\/original)|player\/admin\/test-form)\//;
  expect(
    [...FILES].filter(([file, text]) => naming.test(text) && !allowed.test(file)).map(([file]) => file),
  ).toEqual([]);
});

test('each command is under its own name', () => {
  expect(COMMANDS.map(({ name }) => name).filter((name) => !FILES.has(`cli/commands/${name}`))).toEqual([]);
});
