// Draws a plan's pictures as pixel values, and measures the level's value in what their files hold.
import type { Size } from '../model/test.js';
import { randomFrom } from '../random.js';
import { paint } from './canvas.js';
import type { Canvas, Point } from './canvas.js';
import { ditherFor, lightOfPixels, seedFor } from './dither.js';
import type { Dither } from './dither.js';
import { shapeOf } from './fixation.js';
import type { Mark } from './fixation.js';
import type { Frame, Ratio, Values } from './pattern.js';
import { PATTERNS } from './patterns.js';
import type { PlannedStimulus, Setup } from './plan.js';

export interface Picture extends Size {
  /** In the set. */
  path: string;
  pixels: Uint8Array;
}

export interface StimulusPicture extends Picture {
  /** Takes the pixel values that the file holds. Call it before asking for the next picture. */
  measure: (read: Uint8Array) => Ratio;
}

export class Painter {
  private readonly dither: Dither;
  private readonly gives: Float64Array;
  /** Kept from picture to picture: one for the light that was asked for, and one for the nudged. */
  private readonly buffers: Float64Array[] = [];

  constructor(private readonly setup: Setup) {
    this.dither = ditherFor(setup.screen);
    this.gives = lightOfPixels(setup.screen);
  }

  /** A still, or each frame of a movie. */
  *stimulus({ path, size, values, asked, probe }: PlannedStimulus): Generator<StimulusPicture> {
    const { pattern, screen, seed, parameter } = this.setup;
    const framesWith = (these: Values) =>
      PATTERNS[pattern].frames(these, screen, randomFrom(seedFor(seed, path)));
    const frames = framesWith(values);
    let nudged: Frame[] | undefined;
    for (const [index, frame] of frames.entries()) {
      const number = String(index + 1).padStart(String(frames.length).length, '0');
      const file = PATTERNS[pattern].length === undefined ? `${path}.png` : `${path}/${number}.png`;
      const canvas = this.painted(0, frame, size, values);
      const measure = (read: Uint8Array): Ratio => {
        if (!probe) return [0, 0];
        const counted = frame.count?.((point) => this.isLit(canvas, read, point))[parameter];
        if (counted) return [counted[0] / probe.perUnit, counted[1]];
        nudged ??= framesWith(probe.nudged);
        const { light } = this.painted(1, nudged[index] ?? frame, size, probe.nudged);
        const [part, whole] = nudgesOff(read, this.gives, canvas.light, light);
        return [asked * whole + probe.nudge * part, whole];
      };
      yield { ...size, path: file, pixels: this.dither(canvas.light, seedFor(seed, file)), measure };
    }
  }

  background(mark: Mark): Picture {
    const [path, side] = ['background.png', 2 * Math.ceil(mark.size / 2)];
    const size = { width: side, height: side };
    const canvas = this.blank(0, size);
    this.paintMark(canvas, mark);
    return { ...size, path, pixels: this.dither(canvas.light, seedFor(this.setup.seed, path)) };
  }

  private blank(buffer: number, { width, height }: Size): Canvas {
    const kept = this.buffers[buffer];
    const room = kept && kept.length >= width * height ? kept : new Float64Array(width * height);
    this.buffers[buffer] = room;
    return {
      width,
      height,
      light: room.subarray(0, width * height).fill(0),
      origin: { x: width / 2, y: height / 2 },
    };
  }

  private painted(buffer: number, frame: Frame, size: Size, { x = 0, y = 0 }: Values): Canvas {
    const centred = this.blank(buffer, size);
    const canvas = { ...centred, origin: { x: centred.origin.x + x, y: centred.origin.y - y } };
    frame.paint(canvas);
    if (this.setup.mark?.over) this.paintMark(centred, this.setup.mark);
    return canvas;
  }

  private paintMark(canvas: Canvas, mark: Mark): void {
    paint(canvas, shapeOf(mark), mark.luminance - this.setup.screen.background.luminance);
  }

  /** Whether the file has at least half of the light that was painted at a point. */
  private isLit({ width, light, origin }: Canvas, read: Uint8Array, { x, y }: Point): boolean {
    const at = Math.floor(origin.y + y) * width + Math.floor(origin.x + x);
    return (this.gives[read[at] ?? 0] ?? 0) / (light[at] ?? 0) >= 0.5;
  }
}

/** By least squares, how many nudges from the light that was asked for the file's light is. */
function nudgesOff(read: Uint8Array, gives: Float64Array, asked: Float64Array, nudged: Float64Array): Ratio {
  let part = 0;
  let whole = 0;
  for (let at = 0; at < asked.length; at++) {
    const wanted = asked[at] ?? 0;
    const change = (nudged[at] ?? 0) - wanted;
    part += change * ((gives[read[at] ?? 0] ?? 0) - wanted);
    whole += change * change;
  }
  return [part, whole];
}
