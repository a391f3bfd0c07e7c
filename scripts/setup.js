// Installs and builds whatever is missing or stale. It is plain JavaScript because it runs before any install.
// With --package (npm's "prepare" step) it always builds, type declarations included.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const packaging = process.argv.includes('--package');

/** @param {string} path @returns {number} when anything at or under the path last changed; 0 if it is absent */
function changedAt(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inside);
}

/** @param {string[]} args */
function node(...args) {
  // Progress goes to stderr, so that `npm pack --json` and `npm start` keep a clean stdout.
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installedAt = changedAt(join(root, 'node_modules', '.package-lock.json'));
const lockChanged = !packaging && installedAt < changedAt(join(root, 'package-lock.json'));
if (!existsSync(join(root, 'node_modules', 'tsx')) || lockChanged) {
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error('Run this through npm: npm start, or npm test.');
  console.error('Installing packages...');
  // A global install from git passes its own --global and --prefix down to this step.
  node(npm, 'install', '--include=dev', '--ignore-scripts', '--no-save', '--global=false', '--prefix', root);
}

const sourcesAt = Math.max(...['src', 'scripts', 'package.json'].map((name) => changedAt(join(root, name))));
if (packaging || changedAt(join(root, 'dist', 'participant.schema.json')) < sourcesAt) {
  console.error('Building...');
  node(
    join(root, 'node_modules', 'tsx', 'dist', 'cli.mjs'),
    'scripts/build.ts',
    ...(packaging ? ['--types'] : []),
  );
}
