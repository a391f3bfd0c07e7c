// The `settings` hash, by which results are compared.
import { byCodePoint } from '../order.js';
import { FRAME_MS } from '../model/test.js';
import type { Test } from '../model/test.js';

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

/** A test's logs, or a study's participants, repeat a few tests many times. */
const hashes = new WeakMap<object, { sets: string; hash: string }>();

/**
 * Eight hex digits that stand for all that shapes a test's measurement. An image set counts by its bundle's hash, or
 * failing that by its name. Results are compared by this for years, so no release may change it for any test.
 */
export function settingsHash(
  test: { images?: string; conditions?: Test['conditions'] },
  bundleHashOf: (setName: string) => string | null,
): string {
  const versionOf = (name: string) => bundleHashOf(name) ?? name;
  const sets = [test.images, ...(test.conditions ?? []).map(({ images }) => images)]
    .map((name) => name && versionOf(name))
    .join();
  const known = hashes.get(test);
  if (known?.sets === sets) return known.hash;

  const measured = Object.fromEntries(Object.entries(test).filter(([field]) => !NOT_MEASURED.has(field)));
  const text = JSON.stringify(measured, (key, value: unknown) => {
    if (key === 'images' && typeof value === 'string') return value && versionOf(value);
    // As exactly as the original's keys give them, so that the logs of an old player agree.
    if (typeof value === 'number' && key.endsWith('Ms'))
      return key === 'frameMs' ? (value / FRAME_MS).toFixed(4) : value.toFixed(3);
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    // A button's keyboard key changes nothing that is shown.
    return Object.fromEntries(
      Object.entries(value)
        .filter(([name]) => name !== 'key')
        .sort(([a], [b]) => byCodePoint(a, b)),
    );
  });
  // FNV-1a.
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  const hash = (sum >>> 0).toString(16).padStart(8, '0');
  hashes.set(test, { sets, hash });
  return hash;
}
