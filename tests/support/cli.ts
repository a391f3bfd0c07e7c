import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { needsOwnProcess, runInThisProcess } from './in-process-cli.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin', 'psypad.js');

/** Returns a new folder that holds these files (path to content). It is removed when the current test ends. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'psypad-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return writeFiles(folder, files);
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Read once, because `process.env` is changed while a command runs in this process. */
const INHERITED_ENV = Object.entries(process.env).filter(
  ([name]) => !/^PSYPAD_|^NODE_EXTRA_CA_CERTS$/.test(name),
);

/** Returns an environment that can't see the developer's own daemon, login, data or trusted certificates. */
export function cleanEnv(env = {}) {
  return { ...Object.fromEntries(INHERITED_ENV), PSYPAD_HOME: join(tmpdir(), 'psypad-test-no-home'), ...env };
}

/**
 * Runs the built CLI to its end, and resolves to {status, stdout, stderr, json()}. It runs in this process, which is far
 * quicker, unless `spawned` is set or the call can't work without a process of its own.
 */
export async function psypad(args, { bin = BIN, cwd = ROOT, env = {}, input = '', spawned = false } = {}) {
  const call = { bin, cwd, env: cleanEnv(env), input };
  const run = spawned || bin !== BIN || needsOwnProcess(env) ? runInChild : runInThisProcess;
  const { status, stdout, stderr } = await run(args, call);
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

async function runInChild(args, { bin, cwd, env, input }) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, env });
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    buffer(child.stdout),
    buffer(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout: stdout.toString(), stderr: stderr.toString() };
}
