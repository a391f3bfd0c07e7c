// A picture in luminance, before it has pixel values, and shapes painted on it with smooth edges.
import type { Size } from '../model/test.js';

/** In pixels from the centre of the pattern, right and down. */
export interface PatternPoint {
  x: number;
  y: number;
}

export interface Canvas extends Size {
  /** Each pixel's cd/m² more than the background, row by row. */
  light: Float64Array;
  /** Where the pattern's centre is, from the top left corner. */
  origin: PatternPoint;
}

export interface Shape {
  at: PatternPoint;
  /** It lies within this many pixels of `at`, each way. */
  reach: number;
  /** How far outside it a point is, from `at`; negative inside. This may understate, but never overstate. */
  distance: (x: number, y: number) => number;
}

export const CENTRE: PatternPoint = { x: 0, y: 0 };

export function disc(at: PatternPoint, diameter: number): Shape {
  const radius = diameter / 2;
  return { at, reach: radius, distance: (x, y) => Math.sqrt(x * x + y * y) - radius };
}

export function ring(diameter: number, thickness: number): Shape {
  const middle = (diameter - thickness) / 2;
  return {
    at: CENTRE,
    reach: diameter / 2,
    distance: (x, y) => Math.abs(Math.sqrt(x * x + y * y) - middle) - thickness / 2,
  };
}

/** A pixel on the edge gets as much of the shape's light as the shape covers of it. */
export function paint({ width, height, light, origin }: Canvas, shape: Shape, added: number): void {
  const [x, y] = [origin.x + shape.at.x, origin.y + shape.at.y];
  const [left, right] = [Math.max(0, Math.floor(x - shape.reach)), Math.min(width, x + shape.reach)];
  const [top, bottom] = [Math.max(0, Math.floor(y - shape.reach)), Math.min(height, y + shape.reach)];
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const covered = cover(shape, column + 0.5 - x, row + 0.5 - y, 1);
      const at = row * width + column;
      if (covered > 0) light[at] = (light[at] ?? 0) * (1 - covered) + added * covered;
    }
  }
}

const FINEST = 1 / 8;

/** The share of a square that a shape covers. A square that the edge may cross is split into four. */
function cover(shape: Shape, x: number, y: number, side: number): number {
  const distance = shape.distance(x, y);
  if (side <= FINEST || Math.abs(distance) >= side * Math.SQRT1_2)
    return Math.min(1, Math.max(0, 0.5 - distance / side));
  const [half, quarter] = [side / 2, side / 4];
  const above = cover(shape, x - quarter, y - quarter, half) + cover(shape, x + quarter, y - quarter, half);
  const below = cover(shape, x - quarter, y + quarter, half) + cover(shape, x + quarter, y + quarter, half);
  return (above + below) / 4;
}
