// Reads the data of single log lines. Each reader gives null for data that is not in its form.
import type { Offset } from '../model/test.js';
import type { StimulusTiming } from './events.js';
import type { Face, CameraPoint } from './test-log.js';

export type Json = Record<string, unknown>;

/** Returns the object that JSON text holds, or null if the text is not JSON or holds something else. */
export function readObject(data: string): Json | null {
  try {
    const value: unknown = JSON.parse(data);
    return isObject(value) ? value : null;
  } catch {
    return null;
  }
}

/** Returns the whole number that starts data such as `3`, `3/12` or `2 (Radial)`. */
export function readCount(data: string): number | null {
  const count = Number.parseInt(data, 10);
  return count >= 0 && count < 1e9 ? count : null;
}

/** Returns the button's label in data such as `2 (Radial)`. */
export function readLabel(data: string): string | null {
  const open = data.indexOf('(');
  return open >= 0 && data.endsWith(')') ? data.slice(open + 1, -1) : null;
}

/** Returns the number in data such as `733.21ms`. The unit is required: without it, the number may be cut short. */
export function readMs(data: string): number | null {
  return data.length > 2 && data.endsWith('ms') ? numberOrNull(Number(data.slice(0, -2))) : null;
}

/** Returns the timing in a `stimulus_timing` line, or null if one of its numbers is missing or damaged. */
export function readTiming(data: string): StimulusTiming | null {
  const timing = readObject(data);
  const valid =
    timing !== null &&
    Number.isFinite(timing.onsetMs) &&
    (timing.askedMs === null || Number.isFinite(timing.askedMs)) &&
    Number.isFinite(timing.shownMs) &&
    Number.isFinite(timing.refreshes) &&
    Number.isFinite(timing.missed) &&
    (timing.overrun === undefined || Number.isFinite(timing.overrun));
  return valid ? (timing as unknown as StimulusTiming) : null;
}

/** Returns the place in a `touch` line. */
export function readPoint(data: string): Offset | null {
  const { x, y } = readObject(data) ?? {};
  return typeof x === 'number' && typeof y === 'number' ? { x, y } : null;
}

/** Returns by how many milliseconds a gap ran over, to one decimal place, from a `gap_overrun` line. */
export function readGapOverrun(data: string): number | null {
  const { askedMs, actualMs } = readObject(data) ?? {};
  if (typeof askedMs !== 'number' || typeof actualMs !== 'number') return null;
  return numberOrNull(Math.round((actualMs - askedMs) * 10) / 10);
}

const [LEFT_EYE, RIGHT_EYE, MOUTH] = ['left eye', 'right eye', 'mouth'].map(
  (feature) => new RegExp(`${feature}:? (-?\\d{1,6}(?:\\.\\d+)?)/(-?\\d{1,6}(?:\\.\\d+)?)`),
) as [RegExp, RegExp, RegExp];

/**
 * Returns the question and the face in a `distance_detection` line. `face` is null when the line says that there was no
 * face, or no camera.
 */
export function readDetection(data: string): { question: number; face: Face | null } | null {
  const question = data.startsWith('Question ') ? readCount(data.slice(9, 20)) : null;
  if (question === null) return null;
  const point = (pattern: RegExp): CameraPoint | null => {
    const match = pattern.exec(data);
    return match && [Number(match[1]), Number(match[2])];
  };
  const face = { leftEye: point(LEFT_EYE), rightEye: point(RIGHT_EYE), mouth: point(MOUTH) };
  return { question, face: (face.leftEye ?? face.rightEye ?? face.mouth) ? face : null };
}

/** Tells whether a value is what JSON calls an object, and so neither null nor an array. */
export function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Returns the value if it is a finite number, and otherwise null. */
export function numberOrNull(value: unknown): number | null {
  return typeof value === 'number' && Number.isFinite(value) ? value : null;
}
