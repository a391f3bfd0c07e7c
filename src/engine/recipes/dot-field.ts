// Round dots that never touch, so that every picture with as many of them has as much light.
import { UserError } from '../problem.js';
import type { Random } from '../random.js';
import { CENTRE, disc, paint } from './canvas.js';
import type { Canvas, PatternPoint } from './canvas.js';

/** Over the diagonal of two pixels side by side, so that two dots never light neighbouring pixels. */
const CLEARANCE = 2.25;
/** Dots placed at random jam when they take up about 55% of an area. */
const MOST_COVER = 0.25;
const MOST_TRIES = 10_000;

/** The least distance between two dots' centres. */
export function dotSpacing(dotSize: number): number {
  return dotSize + CLEARANCE;
}

/** How many dots can be scattered with their centres between two radii. */
export function mostDotsBetween(dotSize: number, inner: number, outer: number): number {
  return Math.floor((MOST_COVER * (outer ** 2 - inner ** 2)) / (dotSpacing(dotSize) / 2) ** 2);
}

/** The point at this distance from another, at an angle in radians clockwise from up. */
export function pointAtBearing(angle: number, distance: number, from = CENTRE): PatternPoint {
  return { x: from.x + distance * Math.sin(angle), y: from.y - distance * Math.cos(angle) };
}

export function randomAngle(random: Random): number {
  return 2 * Math.PI * random.fraction();
}

/** Spreads points evenly over the area between two radii. */
export function randomRadius(random: Random, inner: number, outer: number): number {
  return Math.sqrt(inner ** 2 + (outer ** 2 - inner ** 2) * random.fraction());
}

export function paintDots(
  canvas: Canvas,
  dots: readonly PatternPoint[],
  dotSize: number,
  added: number,
): void {
  for (const dot of dots) paint(canvas, disc(dot, dotSize), added);
}

export class DotField {
  private readonly cells = new Map<number, PatternPoint[]>();
  private readonly spacing: number;

  constructor(dotSize: number) {
    this.spacing = dotSpacing(dotSize);
  }

  /** Adds the dots if all are clear of those already there. */
  add(dots: readonly PatternPoint[]): boolean {
    if (!dots.every((dot) => this.isClear(dot))) return false;
    for (const dot of dots) {
      const cell = this.cellOf(dot, 0, 0);
      this.cells.set(cell, [...(this.cells.get(cell) ?? []), dot]);
    }
    return true;
  }

  /** Adds the first of the proposals that is clear. */
  place<Dots extends readonly PatternPoint[]>(propose: (tries: number) => Dots): Dots {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const dots = propose(tries);
      if (this.add(dots)) return dots;
    }
    throw new UserError('The dots are too crowded to keep apart', 'Use fewer or smaller dots.');
  }

  private isClear(dot: PatternPoint): boolean {
    const touches = ({ x, y }: PatternPoint) => (x - dot.x) ** 2 + (y - dot.y) ** 2 < this.spacing ** 2;
    for (let across = -1; across <= 1; across++) {
      for (let down = -1; down <= 1; down++) {
        if (this.cells.get(this.cellOf(dot, across, down))?.some(touches)) return false;
      }
    }
    return true;
  }

  private cellOf({ x, y }: PatternPoint, across: number, down: number): number {
    return Math.floor(x / this.spacing) + across + 2 ** 14 * (Math.floor(y / this.spacing) + down);
  }
}
