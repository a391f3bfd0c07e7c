import { BadFileError } from '../sources/source.js';
import { identifyFormat } from './identify.js';

/** The sample sizes that browsers decode, for PCM, floating point, A-law and mu-law. */
const ENCODINGS = new Map([
  [1, [8, 16, 24, 32]],
  [3, [32, 64]],
  [6, [8]],
  [7, [8]],
]);
const EXTENSIBLE = 0xfffe;
/** A recorder that writes to a pipe can't go back to fill in the length. */
const UNKNOWN_LENGTH = 0xffffffff;

/** Throws a BadFileError unless this is a whole WAV file with some sound in it. */
export function checkWav(file: Buffer): void {
  if (!/^RIFF....WAVE/s.test(file.toString('latin1', 0, 12)))
    throw new BadFileError('not-wav', identifyFormat(file));
  let frameBytes: number | undefined;
  for (let at = 12; at + 8 <= file.length;) {
    const type = file.toString('latin1', at, at + 4);
    const length = file.readUInt32LE(at + 4);
    const body = file.subarray(at + 8, at + 8 + length);
    if (body.length < length && !(type === 'data' && length === UNKNOWN_LENGTH)) break;
    if (type === 'fmt ') frameBytes = checkFormat(body);
    if (type === 'data') {
      if (frameBytes === undefined) throw new BadFileError('damaged', 'its samples come before their format');
      if (body.length < frameBytes) throw new BadFileError('damaged', 'it has no samples');
      return;
    }
    at += 8 + length + (length % 2);
  }
  throw new BadFileError('truncated');
}

/** Checks a WAV file's format chunk, and returns the bytes in one sample of every channel. */
function checkFormat(format: Buffer): number {
  if (format.length < 16) throw new BadFileError('damaged', 'its format is incomplete');
  const tag = format.readUInt16LE(0);
  const encoding = tag === EXTENSIBLE && format.length >= 26 ? format.readUInt16LE(24) : tag;
  const channels = format.readUInt16LE(2);
  const rate = format.readUInt32LE(4);
  const bits = format.readUInt16LE(14);
  if (!ENCODINGS.get(encoding)?.includes(bits))
    throw new BadFileError('not-wav', 'its samples are compressed');
  if (channels < 1 || channels > 32 || rate < 3000 || rate > 384_000) {
    throw new BadFileError('not-wav', `it has ${channels} channels at ${rate} Hz`);
  }
  return (channels * bits) / 8;
}
