// What a parsed test's fields mean for old players, and for comparing results. A field that is not listed here is
// taken the safe way: an old player can't do without it, and it shapes the measurement.
import { byCodePoint } from '../order.js';
import { stepsOf } from '../procedures/steps-registry.js';
import { FRAME_MS, SETTINGS_FORMAT } from '../model/test.js';
import type { Test } from '../model/test.js';

type Field = keyof Test;

/** The fields that a format 1 player knows, and then those that it may ignore, as they only inform. */
const IN_FORMAT_1 = new Set<string>([
  'name',
  'title',
  'images',
  'enabled',
  'practice',
  'days',
  'procedure',
  'timing',
  'movie',
  'background',
  'buttons',
  'respondOn',
  'showButtons',
  'screen',
  'exitButton',
  'nextButton',
  'seed',
  'faceDetection',
  'secondary',
  'distanceCm',
  'ppi',
  'instructions',
  'progress',
] satisfies Field[]);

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

/** The oldest settings format that can express a test. */
export function formatOf(test: Test): number {
  const newer = Object.entries(test).some(([field, value]) => value !== undefined && !IN_FORMAT_1.has(field));
  return newer ? SETTINGS_FORMAT : stepsOf(test.procedure).format(test.procedure);
}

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
