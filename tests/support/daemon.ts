import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { BIN, cleanEnv } from './cli.js';

/**
 * Calls a route under api/v1. A plain object goes as JSON; a string or bytes go as they are.
 * The reply's `body` is parsed if it is JSON, text if it is text, and otherwise a Buffer.
 */
export async function callApi(url, token, method, path, body, headers = {}) {
  const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
  const response = await fetch(`${url}/api/v1/${path}`, {
    method,
    body: raw ? body : JSON.stringify(body),
    // A connection kept from before a restart would fail.
    headers: { connection: 'close', ...(token ? { authorization: `Bearer ${token}` } : {}), ...headers },
  });
  const [bytes, type] = [
    Buffer.from(await response.arrayBuffer()),
    response.headers.get('content-type') ?? '',
  ];
  const parsed = type.includes('json')
    ? JSON.parse(bytes)
    : type.startsWith('text/')
      ? bytes.toString()
      : bytes;
  return { status: response.status, headers: response.headers, body: parsed };
}

/** The built `psypad serve` on a free port and a new folder, stopped and removed when the current test ends. */
export async function testDaemon(options = {}) {
  const daemon = await launchDaemon(options);
  onTestFinished(() => daemon.dispose());
  return daemon;
}

/** The same, for `beforeAll`: call `dispose()` when done. `args` go to `serve`; a given `data` folder is not removed. */
export async function launchDaemon({ args = [], env = {}, data = undefined } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'psypad-test-'));
  let child;

  async function start(port) {
    const call = [BIN, 'serve', '--data', daemon.data, '--port', port, ...args];
    child = spawn(process.execPath, call, { env: cleanEnv(env), stdio: ['ignore', 'pipe', 'pipe'] });
    child.stderr.on('data', (chunk) => (daemon.stderr += chunk));
    daemon.pid = child.pid;
    daemon.address = await new Promise((resolve, reject) => {
      child.stdout.once('data', (chunk) => resolve(String(chunk).trim()));
      child.once('close', (status) =>
        reject(new Error(`psypad serve ended with ${status}:\n${daemon.stderr}`)),
      );
    });
    daemon.url = JSON.parse(readFileSync(join(daemon.data, 'daemon.json'), 'utf8')).url;
    daemon.token = readFileSync(join(daemon.data, 'owner.token'), 'utf8').trim();
    daemon.env = { PSYPAD_SERVER: daemon.url, PSYPAD_TOKEN: daemon.token };
  }

  const daemon = {
    data: data ?? join(home, 'data'),
    /** Plain HTTP on loopback, with no final slash. */
    url: '',
    /** As `serve` printed it. It differs from `url` with TLS or --public-url. */
    address: '',
    /** The owner's. */
    token: '',
    /** Points the CLI at this daemon. */
    env: {},
    pid: 0,
    stderr: '',

    /** As the owner, unless given another `token` (or null). Resolves to {status, headers, body}. */
    api: (method, path, body, { token = daemon.token, headers = {} } = {}) =>
      callApi(daemon.url, token, method, path, body, headers),

    /** Pairs a device, with the options of `POST pairings`. Resolves to {token, device}. */
    async pair(request = {}) {
      const { body } = await daemon.api('POST', 'pairings', request);
      if (body.error) throw new Error(body.error.message);
      return (await daemon.api('POST', 'pair', { code: body.code }, { token: null })).body;
    },

    /** Resolves to the exit status, once the process has gone. */
    async kill(signal = 'SIGKILL') {
      if (child.exitCode === null && child.signalCode === null) {
        child.kill(signal);
        await once(child, 'close');
      }
      return child.exitCode;
    },

    /** Kills it if it is running, and starts it again on the same folder and port. */
    async restart() {
      await daemon.kill();
      await start(new URL(daemon.address).port || '0');
    },

    async dispose() {
      await daemon.kill();
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  await start('0').catch(async (error) => {
    await daemon.dispose();
    throw error;
  });
  return daemon;
}
