// Parsed JSON can take thirty times the room of its text, so its shape is measured as it arrives, before any parsing.
import { LIMITS } from '../../engine/limits.js';
import { byteSize } from '../../engine/words.js';
import { Refusal } from '../refusal.js';

/** The limits are generous: a change to one participant is five values, and one of the original app's logs is four. */
export const JSON_LIMITS = { values: 100_000, depth: 32, stringBytes: LIMITS.logBytes };

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/** Returns a function that takes each chunk of one JSON text in turn, and throws at the first byte past a limit. */
export function jsonLimiter(): (chunk: Uint8Array) => void {
  let values = 0;
  let depth = 0;
  let stringBytes = 0;
  let inString = false;
  let escaped = false;
  return (chunk) => {
    for (const byte of chunk) {
      if (inString) {
        if (byte === QUOTE && !escaped) inString = false;
        else if (++stringBytes > JSON_LIMITS.stringBytes)
          throw over(`${byteSize(JSON_LIMITS.stringBytes)} for one string`);
        escaped = byte === BACKSLASH && !escaped;
      } else if (byte === QUOTE) {
        inString = true;
        stringBytes = 0;
      } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
      else if (byte === COMMA || byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
        if (byte !== COMMA && ++depth > JSON_LIMITS.depth)
          throw over(`${JSON_LIMITS.depth} levels of nesting`);
        if (++values > JSON_LIMITS.values) throw over(`${JSON_LIMITS.values.toLocaleString('en')} values`);
      }
    }
  };
}

function over(limit: string): Refusal {
  const hint = 'Check that it is the right request, or send it in parts.';
  return new Refusal(413, 'too-large', `This is over the limit of ${limit} in one request's JSON`, hint);
}
