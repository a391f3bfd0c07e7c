// A body is read only by a route that has accepted the caller, and only up to that route's limit.
import type { IncomingMessage } from 'node:http';
import type * as z from 'zod';
import { byteSize } from '../../engine/words.js';
import { Refusal } from '../refusal.js';

export interface BodyLimit {
  bytes: number;
  /** What it limits: "a log". */
  of: string;
}

const SMALL: BodyLimit = { bytes: 64 * 1024, of: 'this request' };

function tooLarge({ bytes, of }: BodyLimit): Refusal {
  return new Refusal(
    413,
    'too-large',
    `This is over the limit of ${byteSize(bytes)} for ${of}`,
    'Check that it is the right file.',
  );
}

function checkHeaders({ headers }: IncomingMessage, limit: BodyLimit): void {
  if (Number(headers['content-length']) > limit.bytes) throw tooLarge(limit);
  if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new Refusal(415, 'encoded-body', 'The body is compressed', 'Send it without a Content-Encoding.');
  }
}

function brokenUpload(): Refusal {
  return new Refusal(400, 'broken-upload', 'The upload broke off, and nothing was stored', 'Send it again.');
}

export async function* bodyChunks(request: IncomingMessage, limit: BodyLimit): AsyncGenerator<Buffer> {
  checkHeaders(request, limit);
  let bytes = 0;
  try {
    // The connection stays open after a failure, so that the reply can say what it was.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > limit.bytes) break;
      yield chunk;
    }
  } catch {
    throw brokenUpload();
  }
  if (bytes > limit.bytes) throw tooLarge(limit);
  if (!request.complete) throw brokenUpload();
}

export async function readBody(request: IncomingMessage, limit: BodyLimit): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of bodyChunks(request, limit)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** An empty body counts as `{}`. */
export async function readJson<Body>(
  request: IncomingMessage,
  shape: z.ZodType<Body>,
  limit = SMALL,
): Promise<Body> {
  const text = (await readBody(request, limit)).toString();
  let json: unknown;
  try {
    json = JSON.parse(text || '{}');
  } catch {
    throw new Refusal(400, 'bad-request', 'The body is not valid JSON');
  }
  return checked(json, shape);
}

export function checked<Value>(given: unknown, shape: z.ZodType<Value>): Value {
  const parsed = shape.safeParse(given);
  if (parsed.success) return parsed.data;
  const { path = [], message = '' } = parsed.error.issues[0] ?? {};
  throw new Refusal(400, 'bad-request', `The request's ${path.join('.') || 'body'} is wrong. ${message}`);
}
