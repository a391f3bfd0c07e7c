// Runs the built CLI inside the test's process, by lending it the process's folder, environment and streams.
import { Console } from 'node:console';
import { Readable, Writable } from 'node:stream';

const SIGNALS = ['SIGINT', 'SIGTERM'];

let isLent = false;

/** Tells whether a call sets a variable that Node reads as it starts, or comes while another call is using this process. */
export function needsOwnProcess(env) {
  return Object.keys(env).some((name) => /^NODE_|^TZ$/.test(name)) || isLent;
}

/** Resolves to {status, stdout, stderr}, once the process is as it was before the call. */
export async function runInThisProcess(args, { cwd, env, input }) {
  const stdout = new RecordedStream();
  const stderr = new RecordedStream();
  const undoSteps = [];
  isLent = true;
  try {
    const { runProgram } = await import('../../dist/program.js');
    undoSteps.push(
      useFolder(cwd),
      useEnv(env),
      useValue(process, 'stdin', Readable.from([Buffer.from(input)], { objectMode: false })),
      useValue(process, 'stdout', stdout),
      useValue(process, 'stderr', stderr),
      useValue(globalThis, 'console', new Console(stdout, stderr)),
      rememberSignalListeners(),
    );
    await runProgram(args);
    return { status: process.exitCode ?? 0, stdout: stdout.text(), stderr: stderr.text() };
  } finally {
    for (const undo of undoSteps) undo();
    process.exitCode = undefined;
    isLent = false;
  }
}

class RecordedStream extends Writable {
  chunks = [];

  _write(chunk, _encoding, done) {
    // The writer may use its buffer again.
    this.chunks.push(Buffer.from(chunk));
    done();
  }

  text() {
    return Buffer.concat(this.chunks).toString();
  }
}

// Each function below returns another, which puts things back.

function useFolder(folder) {
  const before = process.cwd();
  process.chdir(folder);
  return () => process.chdir(before);
}

function useEnv(env) {
  const before = { ...process.env };
  setEnv(env);
  return () => setEnv(before);
}

function useValue(owner, name, value) {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true });
  return () => Object.defineProperty(owner, name, before);
}

/** Some commands listen for signals until their process ends, which would keep this one from being stopped. */
function rememberSignalListeners() {
  const before = new Set(SIGNALS.flatMap((signal) => process.listeners(signal)));
  return () => {
    for (const signal of SIGNALS)
      for (const listener of process.listeners(signal))
        if (!before.has(listener)) process.off(signal, listener);
  };
}

/** Changes `process.env` in place, since Node's own code and child processes would not see a new object. */
function setEnv(env) {
  for (const name of new Set([...Object.keys(process.env), ...Object.keys(env)])) {
    if (env[name] === undefined) delete process.env[name];
    else if (process.env[name] !== env[name]) process.env[name] = env[name];
  }
}
