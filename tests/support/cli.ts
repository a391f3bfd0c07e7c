import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin', 'psypad.js');

/** A new folder holding these files (path to content), removed when the current test ends. */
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

/** An environment that can't see the developer's own daemon, login, data or trusted certificates. */
export function cleanEnv(env = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^PSYPAD_|^NODE_EXTRA_CA_CERTS$/.test(name),
  );
  return { ...Object.fromEntries(inherited), PSYPAD_HOME: join(tmpdir(), 'psypad-test-no-home'), ...env };
}

/** Runs the built CLI to its end. */
export async function psypad(args, { bin = BIN, cwd = ROOT, env = {}, input = '' } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: cleanEnv(env) });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(input);
  const status = await new Promise((resolve) => child.on('close', resolve));
  const stdout = Buffer.concat(out).toString();
  return { status, stdout, stderr: Buffer.concat(err).toString(), json: () => JSON.parse(stdout) };
}
