// Downloads bundles, and cuts files out of them and decodes them, all away from the thread that draws.
import { stimulusPath } from '../../engine/image-set.js';
import type { BundleEntry } from '../../engine/image-set.js';
import { messageOf } from '../../engine/problem.js';
import type { BundleCalls, CallMessage, Decoded, ReplyMessage } from '../device/bundle-calls.js';
import { CHUNK_BYTES, withDatabase } from '../device/database.js';
import { download } from './download.js';

const NOT_FOUND = 'image not found';
let downloads = new AbortController();
// A movie's frames lie side by side, so the chunk that held one usually holds the next.
let lastChunk = { hash: '', index: 0, bytes: new ArrayBuffer(0) };

function reply(message: ReplyMessage, transfer: Transferable[] = []): void {
  self.postMessage(message, transfer);
}

async function read(hash: string, { offset, length }: BundleEntry): Promise<ArrayBuffer> {
  const file = new Uint8Array(length);
  for (let filled = 0; filled < length;) {
    const index = Math.floor((offset + filled) / CHUNK_BYTES);
    const cached = lastChunk.hash === hash && lastChunk.index === index;
    const bytes = cached ? lastChunk.bytes : await withDatabase((db) => db.get('chunks', [hash, index]));
    const from = (offset + filled) % CHUNK_BYTES;
    if (!bytes || bytes.byteLength <= from) throw new Error(NOT_FOUND);
    lastChunk = { hash, index, bytes };
    const part = new Uint8Array(bytes).subarray(from, from + length - filled);
    file.set(part, filled);
    filled += part.length;
  }
  return file.buffer;
}

/**
 * Tells whether a PNG has no transparency, which it can have only by its colour type, or by a tRNS chunk before its
 * pixels.
 */
function isOpaque(file: ArrayBuffer): boolean {
  const png = new DataView(file);
  const TRNS = 0x74524e53;
  const IDAT = 0x49444154;
  for (let at = 8; png.getUint32(at + 4) !== IDAT; at += png.getUint32(at) + 12) {
    if (png.getUint32(at + 4) === TRNS) return false;
  }
  return (png.getUint8(25) & 4) === 0;
}

const calls: BundleCalls = {
  download: (request) => download(request, downloads.signal, (received) => reply({ received })),

  stopDownloads() {
    downloads.abort();
    downloads = new AbortController();
    return Promise.resolve();
  },

  async framesOf(hash, stimulus) {
    const path = stimulusPath(stimulus);
    const level = await withDatabase((db) => db.get('levels', [hash, stimulus.level]));
    const frames = level?.filter((entry) => entry.path === path || entry.path.startsWith(`${path}/`)) ?? [];
    if (frames.length === 0) throw new Error(NOT_FOUND);
    return frames;
  },

  read,

  async decode(hash, entry) {
    const file = await read(hash, entry);
    const png = new Blob([file], { type: 'image/png' });
    return { bitmap: await createImageBitmap(png, { colorSpaceConversion: 'none' }), opaque: isOpaque(file) };
  },
};

self.onmessage = async ({ data: { id, name, args } }: MessageEvent<CallMessage>) => {
  try {
    const result = await (calls[name] as (...given: unknown[]) => Promise<unknown>)(...args);
    const large = name === 'decode' ? (result as Decoded).bitmap : result;
    reply({ id, result }, large instanceof ImageBitmap || large instanceof ArrayBuffer ? [large] : []);
  } catch (error) {
    reply({ id, error: messageOf(error) });
  }
};
