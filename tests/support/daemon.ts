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
  const bytes = Buffer.from(await response.arrayBuffer());
  const type = response.headers.get('content-type') ?? '';
  const parsed = type.includes('json')
    ? JSON.parse(bytes)
    : type.startsWith('text/')
      ? bytes.toString()
      : bytes;
  return { status: response.status, headers: response.headers, body: parsed };
}

/** Starts the built daemon on a free port and a new folder. It is stopped and removed when the current test ends. */
export async function testDaemon(options = {}) {
  const daemon = await launchDaemon(options);
  onTestFinished(() => daemon.dispose());
  return daemon;
}

/**
 * Does the same for `beforeAll`: call `dispose()` when done. A given `data` folder is not removed.
 *
 * The daemon runs in this process, which is far quicker, but `kill` can then only stop it cleanly. A test of a crash or
 * a signal sets `spawned`, and gets a real `psypad serve`. So does one that gives `args` for that command, or an `env`.
 */
export async function launchDaemon({
  data = undefined,
  args = undefined,
  env = undefined,
  spawned = false,
} = {}) {
  const home = mkdtempSync(join(tmpdir(), 'psypad-test-'));
  let running;

  async function start(port) {
    const log = (text) => (daemon.stderr += text);
    running =
      spawned || args || env
        ? serveInChild(['--data', daemon.data, '--port', port, ...(args ?? [])], env, log)
        : await serveInThisProcess(daemon.data, port, log);
    daemon.pid = running.pid;
    daemon.address = await running.address;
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

    /** Resolves to the body of a GET that must succeed. It takes the same options. */
    async get(path, options = undefined) {
      const { status, body } = await daemon.api('GET', path, undefined, options);
      if (status !== 200) throw new Error(`GET ${path} gave ${status}: ${JSON.stringify(body)}`);
      return body;
    },

    /** Pairs a device, with the options of `POST pairings`. Resolves to {token, device}. */
    async pair(request = {}) {
      const { body } = await daemon.api('POST', 'pairings', request);
      if (body.error) throw new Error(body.error.message);
      return (await daemon.api('POST', 'pair', { code: body.code }, { token: null })).body;
    },

    /** Resolves once the daemon has gone, to its exit status if it was spawned. */
    kill: async (signal = 'SIGKILL') => running?.stop(signal),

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

async function serveInThisProcess(data, port, log) {
  const { startDaemon } = await import('../../dist/daemon.js');
  const { url, close } = await startDaemon({ data, port: Number(port), log: (line) => log(`${line}\n`) });
  return { pid: process.pid, address: url, stop: close };
}

function serveInChild(args, env, log) {
  const child = spawn(process.execPath, [BIN, 'serve', ...args], {
    env: cleanEnv(env),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
    log(chunk);
  });
  const closed = once(child, 'close');
  const address = new Promise((resolve, reject) => {
    child.stdout.once('data', (chunk) => resolve(String(chunk).trim()));
    child.once('close', (status) => reject(new Error(`psypad serve ended with ${status}:\n${stderr}`)));
  });
  async function stop(signal) {
    child.kill(signal);
    const [status] = await closed;
    return status;
  }
  return { pid: child.pid, address, stop };
}
