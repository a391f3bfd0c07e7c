// The `settings` hash, by which results are compared.
import { FRAME_MS } from '../model/test.js';
import type { Test } from '../model/test.js';
import { byCodePoint } from '../order.js';

type Field = keyof Test;

/** Every other field, and so any new one, is taken to shape the measurement. */
const NOT_MEASURED = new Set<string>([
  'name',
  'title',
  'instructions',
  'progress',
  'enabled',
  'practice',
  'days',
  'schedule',
  'factors',
  'seed',
  'screen',
  'exitButton',
  'faceDetection',
] satisfies Field[]);

/**
 * Returns eight hex digits that stand for all that shapes a test's measurement. An image set counts by its bundle's
 * hash, or failing that by its name. Results are compared by this for years, so no release may change it for any test.
 */
export function settingsHash(
  test: { images?: string; conditions?: Test['conditions'] },
  bundleHashOf: (setName: string) => string | null,
): string {
  const versionOf = (name: string) => bundleHashOf(name) ?? name;
  const measured = Object.keys(test).filter((field) => !NOT_MEASURED.has(field));
  const text = JSON.stringify(canonicalObject(test, measured, versionOf));
  // FNV-1a.
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return (sum >>> 0).toString(16).padStart(8, '0');
}

/** Returns a copy with only these fields, in a fixed order. It is twice as quick as a replacer for `JSON.stringify`. */
function canonicalObject(object: object, fields: string[], versionOf: (set: string) => string): object {
  const copy: Record<string, unknown> = {};
  for (const field of fields.sort(byCodePoint)) {
    // A button's keyboard key changes nothing that is shown.
    if (field !== 'key') copy[field] = canonicalValue(field, (object as typeof copy)[field], versionOf);
  }
  return copy;
}

function canonicalValue(field: string, value: unknown, versionOf: (set: string) => string): unknown {
  if (field === 'images' && typeof value === 'string') return value && versionOf(value);
  // Times are as exact as the original's keys give them, so that the logs of an old player agree.
  if (typeof value === 'number' && field.endsWith('Ms'))
    return field === 'frameMs' ? (value / FRAME_MS).toFixed(4) : value.toFixed(3);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => canonicalValue('', item, versionOf));
  return canonicalObject(value, Object.keys(value), versionOf);
}
