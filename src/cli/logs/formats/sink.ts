import { once } from 'node:events';
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { decodeText } from '../../../engine/decode-text.js';
import { UserError } from '../../../engine/problem.js';
import { inert } from '../../views/output.js';

const BUFFER_CHARS = 64 * 1024;

/** Where a long result goes as it is made: a file, or stdout at the pace of whoever reads it. */
export class Sink {
  private held = '';
  private file: number | undefined;

  constructor(private readonly path: string | undefined) {
    // `-o logs/*.log`, with the output's name forgotten, would write over the first of them.
    if (path !== undefined && holdsLog(path))
      throw new UserError(`${path} holds a log, so it was not written over`, 'Give -o another name.');
  }

  async write(text: string): Promise<void> {
    this.held += text;
    if (this.held.length >= BUFFER_CHARS) await this.flush();
  }

  async end(): Promise<void> {
    await this.flush();
    if (this.file !== undefined) closeSync(this.file);
  }

  /** The file is opened only once there is something to put in it, so a call that fails early destroys nothing. */
  private async flush(): Promise<void> {
    const text = this.held;
    this.held = '';
    if (text === '') return;
    if (this.path !== undefined) writeFileSync((this.file ??= openSync(this.path, 'w')), text);
    else if (!process.stdout.write(process.stdout.isTTY ? inert(text) : text))
      await once(process.stdout, 'drain');
  }
}

function holdsLog(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const head = Buffer.alloc(4096);
  const file = openSync(path, 'r');
  try {
    return /\d\|test_begin\|/.test(decodeText(head.subarray(0, readSync(file, head))).text);
  } finally {
    closeSync(file);
  }
}
