// All that a set's pictures follow from, in pixels and cd/m². Equal plans give equal pictures.
import type { Size } from '../model/test.js';
import type { Mark } from './fixation.js';
import type { Values } from './pattern.js';
import { PATTERNS } from './patterns.js';
import type { PatternName } from './patterns.js';
import type { Screen } from './screen.js';

/** What every picture of a set shares. */
export interface Setup {
  pattern: PatternName;
  screen: Screen;
  seed: number;
  mark: Mark | null;
  /** The one that says `level`. */
  parameter: string;
}

export interface Plan extends Setup {
  /** Of each level's `asked`. */
  unit: string;
  /** What the sizes in pixels rest on. */
  restsOn: { distance: boolean; ppi: boolean };
  levels: PlannedLevel[];
}

export interface PlannedLevel {
  level: number;
  asked: number;
  /** Every picture of a level has one size, so that none tells its answer. Its sides are even, so that it centres. */
  size: Size;
  kinds: Kind[];
}

/** Stimuli that differ only by chance. */
export interface Kind {
  answer: number;
  first: number;
  variants: number;
  values: Values;
  /** Null if these don't follow the level. */
  probe: Probe | null;
}

/** How to measure the level's value in a picture. */
export interface Probe {
  /** A small change in that value, and the parameters that it gives. */
  nudge: number;
  nudged: Values;
  /** What the parameter is when that value is 1. */
  perUnit: number;
}

export interface PlannedStimulus extends Pick<Kind, 'values' | 'probe'>, Omit<PlannedLevel, 'kinds'> {
  /** `5/1_2`, with no extension. */
  path: string;
}

export function stimulusOf({ level, asked, size }: PlannedLevel, kind: Kind, variant = 0): PlannedStimulus {
  const { answer, first, values, probe } = kind;
  return { level, asked, size, values, probe, path: `${level}/${answer}_${first + variant}` };
}

export function* stimuliOf({ levels }: Plan): Generator<PlannedStimulus> {
  for (const level of levels) {
    for (const kind of level.kinds) {
      for (let variant = 0; variant < kind.variants; variant++) yield stimulusOf(level, kind, variant);
    }
  }
}

export function framesOf(pattern: PatternName, values: Values): number {
  const { length } = PATTERNS[pattern];
  return length === undefined ? 1 : Math.round(values[length] ?? 1);
}

/** The files and pixels of all the stimuli of these levels. */
export function bulkOf(
  pattern: PatternName,
  levels: readonly PlannedLevel[],
): { files: number; pixels: number } {
  const bulk = { files: 0, pixels: 0 };
  for (const { size, kinds } of levels) {
    const files = kinds.reduce((sum, { variants, values }) => sum + variants * framesOf(pattern, values), 0);
    bulk.files += files;
    bulk.pixels += files * size.width * size.height;
  }
  return bulk;
}

/** Raise this when a change to the drawing changes any pixel, so that sets drawn before it are found stale. */
const DRAWING = 1;

/** Text that is the same for two plans if their sets and reports are. The last digits may differ between machines. */
export function planText({ pattern, screen, seed, mark, parameter, levels }: Plan): string {
  const drawn = levels.map(({ level, asked, size, kinds }) => [
    [level, asked, size],
    kinds.map(({ answer, first, variants, values }) => [answer, first, variants, values]),
  ]);
  return JSON.stringify(
    [DRAWING, pattern, screen.luminances, screen.background.pixel, seed, mark, parameter, drawn],
    (_, value: unknown) => (typeof value === 'number' && value % 1 !== 0 ? value.toPrecision(9) : value),
  );
}
