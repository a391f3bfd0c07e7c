// The data of single lines. Each reader gives null for data that is not in its form.
import type { StimulusTiming } from './events.js';
import type { Face, Point } from './test-log.js';
import type { Provenance } from './write.js';

type Json = Record<string, unknown>;

export function readObject(data: string): Json | null {
  try {
    const value: unknown = JSON.parse(data);
    return isObject(value) ? value : null;
  } catch {
    return null;
  }
}

/** The keys of a damaged `test_begin` whose values are whole. Our own key comes last, and is kept only if whole. */
export function salvageKeys(data: string): Json {
  const [theirs = '', ours = ''] = data.split('"psypad":', 2);
  const pairs =
    theirs.match(/"\w{1,60}": ?(?:"(?:[^"\\]|\\.){0,2000}"(?=[,}]|$)|[\w.-]{1,30}(?=[,}]))/g) ?? [];
  const entries = pairs.flatMap((pair) => Object.entries(readObject(`{${pair}}`) ?? {}));
  return { ...Object.fromEntries(entries), psypad: readObject(ours.slice(0, -1)) };
}

export function readProvenance(value: unknown): Provenance | null {
  if (!isObject(value)) return null;
  const { id, participant, seed } = value;
  if (typeof id !== 'string' || typeof participant !== 'string' || !Number.isSafeInteger(seed)) return null;
  const text = (field: unknown) => (typeof field === 'string' ? field : null);
  return {
    format: 1,
    id,
    participant,
    seed: Number(seed),
    images: text(value.images) ?? '',
    bundle: text(value.bundle),
    version: text(value.version) ?? '',
    device: text(value.device) ?? '',
    screen: text(value.screen),
    pixelRatio: numberOrNull(value.pixelRatio),
    refreshHz: numberOrNull(value.refreshHz),
    timeZone: text(value.timeZone) ?? '',
    noRepeats: value.noRepeats === true,
    respondOn: value.respondOn === 'release' ? 'release' : 'press',
    showButtons: value.showButtons === 'always' ? 'always' : 'withStimulus',
  };
}

/** The whole number that starts `3`, `3/12` or `2 (Radial)`. */
export function readCount(data: string): number | null {
  const count = Number.parseInt(data, 10);
  return count >= 0 && count < 1e9 ? count : null;
}

/** The label in `2 (Radial)`. */
export function readLabel(data: string): string | null {
  const open = data.indexOf('(');
  return open >= 0 && data.endsWith(')') ? data.slice(open + 1, -1) : null;
}

/** `733.21ms`. Without its unit, the number may have been cut short. */
export function readMs(data: string): number | null {
  return data.length > 2 && data.endsWith('ms') ? numberOrNull(Number(data.slice(0, -2))) : null;
}

export function readTiming(data: string): StimulusTiming | null {
  const timing = readObject(data);
  const sound =
    timing !== null &&
    Number.isFinite(timing.onsetMs) &&
    (timing.askedMs === null || Number.isFinite(timing.askedMs)) &&
    Number.isFinite(timing.shownMs) &&
    Number.isFinite(timing.refreshes) &&
    Number.isFinite(timing.missed) &&
    (timing.overrun === undefined || Number.isFinite(timing.overrun));
  return sound ? (timing as unknown as StimulusTiming) : null;
}

export function readGapOverrun(data: string): number | null {
  const { askedMs, actualMs } = readObject(data) ?? {};
  if (typeof askedMs !== 'number' || typeof actualMs !== 'number') return null;
  return numberOrNull(Math.round((actualMs - askedMs) * 10) / 10);
}

const [LEFT_EYE, RIGHT_EYE, MOUTH] = ['left eye', 'right eye', 'mouth'].map(
  (feature) => new RegExp(`${feature}:? (-?\\d{1,6}(?:\\.\\d+)?)/(-?\\d{1,6}(?:\\.\\d+)?)`),
) as [RegExp, RegExp, RegExp];

/** `face` is null when the line says that there was no face, or no camera. */
export function readDetection(data: string): { question: number; face: Face | null } | null {
  const question = data.startsWith('Question ') ? readCount(data.slice(9, 20)) : null;
  if (question === null) return null;
  const point = (pattern: RegExp): Point | null => {
    const match = pattern.exec(data);
    return match && [Number(match[1]), Number(match[2])];
  };
  const face = { leftEye: point(LEFT_EYE), rightEye: point(RIGHT_EYE), mouth: point(MOUTH) };
  return { question, face: (face.leftEye ?? face.rightEye ?? face.mouth) ? face : null };
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function numberOrNull(value: unknown): number | null {
  return typeof value === 'number' && Number.isFinite(value) ? value : null;
}
