// The interface of a pattern: the parameters that it declares, their limits, and how it paints.
import type { Random } from '../random.js';
import type { Canvas, PatternPoint } from './canvas.js';
import type { Quantity } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

export interface Parameter {
  quantity: Quantity;
  /** The default value, as it would be typed in a recipe. */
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
  /** What is wrong below the range and above it, worded to follow the parameter's name. One may do for both. */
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
  /** The pattern's width is the value of the parameter `name`, multiplied by `times`. */
  width: readonly [name: Name, times: number];
  /** The parameter that gives a movie's number of frames. A still has none. */
  length?: Name;
  /** Returns the limits. Only the first that is broken is reported, so a limit may rely on those before it. */
  limits(values: ParameterValues<Name>, screen: CalibratedScreen): ParameterLimit<Name>[];
  /** Returns the frames of one stimulus. A still has just one. */
  frames(values: ParameterValues<Name>, screen: CalibratedScreen, random: Random): PatternFrame<Name>[];
}

/** Returns the pattern as it is. It lets the compiler check the pattern's functions against its parameters' names. */
export function definePattern<Name extends string>(
  declared: Pick<Pattern<Name>, 'parameters'> & Pattern<NoInfer<Name>>,
) {
  return declared as Pattern;
}

/** Returns a limit that gives the same reason for a value below `min` as for one above `max`. */
export function between<Name extends string>(
  name: Name,
  min: number,
  max: number,
  reason: string,
): ParameterLimit<Name> {
  return { name, min, max, reasons: [reason] };
}

/** Returns the limit that a length must be one pixel or more. */
export function atLeastOnePixel<Name extends string>(name: Name): ParameterLimit<Name> {
  return between(name, 1, Infinity, 'is under one pixel');
}

export const LUMINANCE_REASONS = [
  "needs less light than the screen's black",
  "needs more light than the screen's white",
] as const;
