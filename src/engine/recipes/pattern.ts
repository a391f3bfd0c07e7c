// What a pattern declares, and what it does.
import type { Random } from '../random.js';
import type { Canvas, PatternPoint } from './canvas.js';
import type { Quantity } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

export interface Parameter {
  quantity: Quantity;
  /** As it would be typed. */
  default: string;
  meaning: string;
}

/** A picture's parameters, in pixels, cd/m², degrees and fractions. */
export type ParameterValues<Name extends string = string> = Record<Name, number>;

/** The range that a parameter must lie in, given the others. */
export interface ParameterLimit<Name extends string = string> {
  name: Name;
  min: number;
  max: number;
  /** What is wrong below it and above it, to follow the parameter's name. One may do for both. */
  reasons: readonly [below: string, above?: string];
}

/** A measure that adds up over frames and pictures: the sum of the parts over the sum of the wholes. */
export type Ratio = readonly [part: number, whole: number];

export interface PatternFrame<Name extends string = string> {
  paint: (canvas: Canvas) => void;
  /** Measures the parameters that come in whole dots, given a way to ask if the file has a dot at a point. */
  count?: (isLit: (point: PatternPoint) => boolean) => Partial<Record<Name, Ratio>>;
}

export interface Pattern<Name extends string = string> {
  parameters: Record<Name, Parameter>;
  /** The parameter that sets the pattern's width, and how many times that it is. */
  width: readonly [name: Name, times: number];
  /** A movie's parameter for its number of frames. */
  length?: Name;
  /** Only the first that is broken is reported, so a limit may rely on those before it. */
  limits(values: ParameterValues<Name>, screen: CalibratedScreen): ParameterLimit<Name>[];
  /** One frame for a still. */
  frames(values: ParameterValues<Name>, screen: CalibratedScreen, random: Random): PatternFrame<Name>[];
}

/** Gives a pattern's functions its parameters' names. */
export function definePattern<Name extends string>(
  declared: Pick<Pattern<Name>, 'parameters'> & Pattern<NoInfer<Name>>,
) {
  return declared as Pattern;
}

export function between<Name extends string>(
  name: Name,
  min: number,
  max: number,
  reason: string,
): ParameterLimit<Name> {
  return { name, min, max, reasons: [reason] };
}

export function atLeastOnePixel<Name extends string>(name: Name): ParameterLimit<Name> {
  return between(name, 1, Infinity, 'is under one pixel');
}

export const LUMINANCE_REASONS = [
  "needs less light than the screen's black",
  "needs more light than the screen's white",
] as const;
