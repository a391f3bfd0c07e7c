// Where and when a trial shows its stimulus, and the companions that it shows beside it: a reference at each other
// alternative, and the extras. Every time here is in milliseconds from the trial's onset.
import type { PictureName } from '../image-set.js';
import type { Condition, Offset, PictureSource, Test } from './test.js';

export const CENTRE: Offset = { x: 0, y: 0 };

/** The `level` of a reference or an extra that follows the stimulus's. */
export const SAME_LEVEL = 'same';

/** A place on the screen, and the time at which something appears there. */
export interface Placement {
  at: Offset;
  onsetMs: number;
}

/** A picture that a trial shows beside its stimulus. A log gives each as it is here, so no field may be renamed. */
export interface Companion extends PictureName, Placement {
  role: 'reference' | 'extra';
  /** Which of the test's extras it is, counted from 1. */
  extra?: number;
  /** Absent if it shows for as long as a stimulus would. */
  durationMs?: number;
}

/** Returns the path of a picture at a level of a set. The level is undefined for a set that has only one. */
export type PicturePicker = (set: string, level: string | undefined, role: Companion['role']) => string;

/**
 * Returns the place and onset of each alternative, in order of time. A test with no alternatives has one, at its
 * condition's place. A trial begins with its earliest extra, and at the same time wherever the stimulus is.
 */
export function alternativesOf(test: Test, condition: Condition | null): [Placement, ...Placement[]] {
  const { alternatives = [{ at: CENTRE, onsetMs: 0 }], extras = [] } = test;
  const firstMs = alternatives[0]?.onsetMs ?? 0;
  const leadMs = Math.max(0, ...extras.map(({ onsetMs }) => -onsetMs - firstMs));
  return alternatives.map(({ at, onsetMs }) => ({
    at: placeIn(condition, at),
    onsetMs: leadMs + onsetMs,
  })) as [Placement, ...Placement[]];
}

/** Returns the companions of a trial whose stimulus has this level, and is at this alternative, counted from 1. */
export function companionsOf(
  test: Test,
  { condition, alternative = 1, level }: { condition: Condition | null; alternative?: number; level: string },
  pick: PicturePicker,
): Companion[] {
  const { reference, extras = [] } = test;
  const all = alternativesOf(test, condition);
  const [{ onsetMs: firstMs }] = all;
  const own = all.slice(alternative - 1, alternative);
  const pictureFrom = (source: PictureSource, role: Companion['role']): PictureName => {
    const set = setOfSource(test, source, condition);
    return { set, path: pick(set, source.level === SAME_LEVEL ? level : source.level, role) };
  };
  const references = reference
    ? all
        .filter((place) => !own.includes(place))
        .map((place): Companion => ({ role: 'reference', ...pictureFrom(reference, 'reference'), ...place }))
    : [];
  const shownExtras = extras.flatMap((extra, index) => {
    const { at, durationMs } = extra;
    const anchors =
      typeof at === 'string'
        ? { stimulus: own, alternatives: all, centre: [{ at: CENTRE, onsetMs: firstMs }] }[at]
        : [{ at: placeIn(condition, at), onsetMs: firstMs }];
    return anchors.map((anchor): Companion => ({
      role: 'extra',
      extra: index + 1,
      ...pictureFrom(extra, 'extra'),
      at: anchor.at,
      onsetMs: anchor.onsetMs + extra.onsetMs,
      durationMs,
    }));
  });
  return [...references, ...shownExtras];
}

/** Returns the reference or the extra that a companion was picked for, or undefined for any other item of a trial. */
export function sourceOf(
  test: Test,
  { role, extra = 0 }: Partial<Pick<Companion, 'role' | 'extra'>>,
): PictureSource | undefined {
  return role === 'reference' ? test.reference : test.extras?.[extra - 1];
}

/** Returns the name of the image set from which a reference or an extra takes its pictures in one condition. */
export function setOfSource(test: Test, source: PictureSource, condition: Condition | null): string {
  const own = source.conditionSets?.find(({ conditions }) =>
    conditions.some((index) => test.conditions?.[index] === condition),
  );
  return own?.images ?? source.images ?? condition?.images ?? test.images;
}

/** Tells whether a place is the centre from which it is measured. */
export function isCentred({ x, y }: Offset): boolean {
  return x === 0 && y === 0;
}

function placeIn(condition: Condition | null, at: Offset): Offset {
  const origin = condition?.at ?? CENTRE;
  return isCentred(at) ? origin : { x: origin.x + at.x, y: origin.y + at.y };
}
