import { once } from 'node:events';
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { decodeText } from '../../../engine/decode-text.js';
import { UserError } from '../../../engine/problem.js';
import { withoutControlCodes } from '../../terminal/output.js';

const BUFFER_BYTES = 64 * 1024;

/** Writes a long output while it is being made: to a file, or to stdout at the pace of whoever reads it. */
export class OutputSink {
  private held: Uint8Array[] = [];
  private size = 0;
  private file: number | undefined;

  constructor(private readonly path: string | undefined) {
    // If the output's name is forgotten, as in `-o logs/*.log`, the first log would be taken for it and overwritten.
    if (path !== undefined && holdsLog(path))
      throw new UserError(`${path} holds a log, so it was not written over`, 'Give -o another name.');
  }

  async write(text: string | Uint8Array): Promise<void> {
    if (text.length === 0) return;
    this.held.push(typeof text === 'string' ? Buffer.from(text) : text);
    if ((this.size += text.length) >= BUFFER_BYTES) await this.flush();
  }

  async end(): Promise<void> {
    await this.flush();
    if (this.file !== undefined) closeSync(this.file);
  }

  /**
   * Writes what is buffered. The file is opened only once there is something to put in it, so a command that fails
   * early destroys nothing.
   */
  private async flush(): Promise<void> {
    const [first, ...more] = this.held;
    this.held = [];
    this.size = 0;
    if (!first) return;
    const bytes = more.length === 0 ? first : Buffer.concat([first, ...more]);
    if (this.path !== undefined) writeFileSync((this.file ??= openSync(this.path, 'w')), bytes);
    else if (
      !process.stdout.write(process.stdout.isTTY ? withoutControlCodes(Buffer.from(bytes).toString()) : bytes)
    )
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
