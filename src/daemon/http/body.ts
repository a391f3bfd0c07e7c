// A body is read only by a route that has accepted the caller, and only up to that route's limit.
import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import type * as z from 'zod';
import { byteSize } from '../../engine/words.js';
import { Refusal } from '../refusal.js';
import { jsonLimiter } from './json-limits.js';

export interface BodyLimit {
  bytes: number;
  /** What it limits, as a message names it, such as "a log". */
  of: string;
}

const SMALL: BodyLimit = { bytes: 64 * 1024, of: 'this request' };

/**
 * The larger JSON bodies that are being read or acted on share this much, for each limit, so that a crowd can't exhaust
 * memory.
 */
const IN_FLIGHT_BYTES = 64 * 1024 * 1024;
const inFlight = new Map<string, number>();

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

/** Yields a request's body in chunks. It throws a `Refusal` if the body is compressed, too large or broken off. */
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

/** Returns a request's whole body, after the same checks as `bodyChunks` makes. */
export async function readBody(request: IncomingMessage, limit: BodyLimit): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of bodyChunks(request, limit)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/**
 * Returns a function that counts a request's bytes among those in flight, until it has been answered. That function
 * throws if too many bytes are in flight.
 */
function memoryReserver(request: Request, limit: BodyLimit): (bytes: number) => void {
  let held = 0;
  const others = () => (inFlight.get(limit.of) ?? 0) - held;
  const hold = (bytes: number) => {
    inFlight.set(limit.of, others() + bytes);
    held = bytes;
  };
  request.res?.once('close', () => hold(0));
  return (bytes) => {
    if (bytes <= SMALL.bytes || request.res?.closed) return;
    const fits = others() + bytes <= Math.max(IN_FLIGHT_BYTES, limit.bytes);
    hold(fits ? bytes : 0);
    if (fits) return;
    const message = `The daemon is at its limit of ${byteSize(IN_FLIGHT_BYTES)} for such requests at one time`;
    throw new Refusal(503, 'busy', message, 'Try again in a minute.');
  };
}

async function jsonText(request: Request, limit: BodyLimit): Promise<string> {
  const checkShape = jsonLimiter();
  const reserveMemory = memoryReserver(request, limit);
  const chunks = [];
  let bytes = 0;
  for await (const chunk of bodyChunks(request, limit)) {
    checkShape(chunk);
    reserveMemory((bytes += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** Reads a request's body as JSON, and returns it if it has this shape. An empty body counts as `{}`. */
export async function readJson<Body>(request: Request, shape: z.ZodType<Body>, limit = SMALL): Promise<Body> {
  const text = await jsonText(request, limit);
  let json: unknown;
  try {
    json = JSON.parse(text || '{}');
  } catch {
    throw new Refusal(400, 'bad-request', 'The body is not valid JSON');
  }
  return parseOrRefuse(json, shape);
}

/** Returns a part of a request as the schema parses it, or throws a 400 `Refusal` that names the wrong field. */
export function parseOrRefuse<Value>(given: unknown, shape: z.ZodType<Value>): Value {
  const parsed = shape.safeParse(given);
  if (parsed.success) return parsed.data;
  const { path = [], message = '' } = parsed.error.issues[0] ?? {};
  throw new Refusal(400, 'bad-request', `The request's ${path.join('.') || 'body'} is wrong. ${message}`);
}
