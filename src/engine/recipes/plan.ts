// All that a set's pictures follow from, in pixels and cd/m². Equal plans give equal pictures.
import type { Size } from '../model/test.js';
import type { FixationMark } from './fixation.js';
import type { ParameterValues } from './pattern.js';
import { PATTERNS } from './patterns.js';
import type { PatternName } from './patterns.js';
import type { CalibratedScreen } from './screen.js';

/** What every picture of a set shares. */
export interface DrawingSetup {
  pattern: PatternName;
  screen: CalibratedScreen;
  seed: number;
  mark: FixationMark | null;
  /** The one that says `level`. */
  parameter: string;
}

export interface DrawingPlan extends DrawingSetup {
  /** Of each level's `asked`. */
  unit: string;
  /** What the sizes in pixels rest on. */
  dependsOn: { distance: boolean; ppi: boolean };
  levels: PlannedLevel[];
}

export interface PlannedLevel {
  level: number;
  asked: number;
  /** Every picture of a level has one size, so that none tells its answer. Its sides are even, so that it centres. */
  size: Size;
  groups: StimulusGroup[];
}

/** Stimuli that differ only by chance. */
export interface StimulusGroup {
  answer: number;
  first: number;
  variants: number;
  values: ParameterValues;
  /** Null if these don't follow the level. */
  finiteDifference: FiniteDifference | null;
}

/** How to measure the level's value in a picture. */
export interface FiniteDifference {
  /** A small change in that value, and the parameters that it gives. */
  step: number;
  stepped: ParameterValues;
  /** What the parameter is when that value is 1. */
  perUnit: number;
}

export interface PlannedStimulus
  extends Pick<StimulusGroup, 'values' | 'finiteDifference'>, Omit<PlannedLevel, 'groups'> {
  /** `5/1_2`, with no extension. */
  path: string;
}

export function stimulusOf(
  { level, asked, size }: PlannedLevel,
  group: StimulusGroup,
  variant = 0,
): PlannedStimulus {
  const { answer, first, values, finiteDifference } = group;
  return { level, asked, size, values, finiteDifference, path: `${level}/${answer}_${first + variant}` };
}

export function* stimuliOf({ levels }: DrawingPlan): Generator<PlannedStimulus> {
  for (const level of levels) {
    for (const group of level.groups) {
      for (let variant = 0; variant < group.variants; variant++) yield stimulusOf(level, group, variant);
    }
  }
}

export function frameCountOf(pattern: PatternName, values: ParameterValues): number {
  const { length } = PATTERNS[pattern];
  return length === undefined ? 1 : Math.round(values[length] ?? 1);
}

/** The files and pixels of all the stimuli of these levels. */
export function countFilesAndPixels(
  pattern: PatternName,
  levels: readonly PlannedLevel[],
): { files: number; pixels: number } {
  const bulk = { files: 0, pixels: 0 };
  for (const { size, groups } of levels) {
    const files = groups.reduce(
      (sum, { variants, values }) => sum + variants * frameCountOf(pattern, values),
      0,
    );
    bulk.files += files;
    bulk.pixels += files * size.width * size.height;
  }
  return bulk;
}

/** Raise this when a change to the drawing changes any pixel, so that sets drawn before it are found stale. */
const DRAWING = 1;

/** Text that is the same for two plans if their sets and reports are. The last digits may differ between machines. */
export function planText({ pattern, screen, seed, mark, parameter, levels }: DrawingPlan): string {
  const drawn = levels.map(({ level, asked, size, groups }) => [
    [level, asked, size],
    groups.map(({ answer, first, variants, values }) => [answer, first, variants, values]),
  ]);
  return JSON.stringify(
    [DRAWING, pattern, screen.luminances, screen.background.pixel, seed, mark, parameter, drawn],
    (_, value: unknown) => (typeof value === 'number' && value % 1 !== 0 ? value.toPrecision(9) : value),
  );
}
