// One canvas at device resolution, drawn on at whole device pixels: the one way that neither browser resamples.
import { centre } from '../../engine/model/layout.js';
import type { Scene, ScenePicture } from '../../engine/model/scene.js';
import type { Offset, Size } from '../../engine/model/test.js';
import type { Decoded } from '../device/bundle-calls.js';
import { stagePixels } from './viewport.js';

/** A decoded picture at its place. */
export interface Sprite extends Decoded {
  at: Offset;
}

/** Returns the pictures of a scene, ready to paint. One that `decodedOf` can't give is left out. */
export function spritesOf(
  { pictures }: Scene,
  decodedOf: (picture: ScenePicture) => Decoded | undefined,
): Sprite[] {
  const sprites: Sprite[] = [];
  for (const picture of pictures) {
    const decoded = decodedOf(picture);
    if (decoded) sprites.push({ ...decoded, at: picture.at });
  }
  return sprites;
}

/** Paints pictures over a background, and repaints only the areas that change. */
export class StageCanvas {
  readonly #context: CanvasRenderingContext2D;
  #backdrop: ImageBitmap | undefined;
  #shown: readonly Sprite[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly color: string,
  ) {
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) throw new Error('This browser gave no canvas to draw on.');
    this.#context = context;
  }

  /** Fits the canvas to the stage, and fills it with the background colour under a picture that stays. */
  reset(backdrop: ImageBitmap | undefined): void {
    const { width, height } = stagePixels();
    Object.assign(this.canvas, { width, height });
    Object.assign(this.canvas.style, {
      width: `${width / devicePixelRatio}px`,
      height: `${height / devicePixelRatio}px`,
    });
    this.#context.imageSmoothingEnabled = false;
    this.#context.fillStyle = this.color;
    this.#backdrop = backdrop;
    this.#shown = [];
    this.#restore(this.canvas);
  }

  /**
   * Shows these pictures, the last on top, and tells whether anything changed. Old and new change within one frame, so
   * nothing flashes between.
   */
  show(sprites: readonly Sprite[]): boolean {
    const shown = this.#shown;
    const unchanged = (sprite: Sprite, index: number) =>
      sprite.bitmap === shown[index]?.bitmap && sprite.at === shown[index].at;
    if (sprites.length === shown.length && sprites.every(unchanged)) return false;
    for (const [index, old] of shown.entries()) {
      // Painting the background under a movie's frame that hides the last would only make the frame later.
      if (!hides(sprites[index], old)) this.#restore(old.bitmap, old.at);
    }
    for (const { bitmap, at } of sprites) this.#draw(bitmap, at);
    this.#shown = sprites;
    return true;
  }

  /** Frees the pixels now. Safari allows a page only so much canvas memory, and collects it late. */
  release(): void {
    this.canvas.width = this.canvas.height = 0;
  }

  #draw(picture: ImageBitmap, at?: Offset): void {
    const { left, top } = centre(picture, this.canvas, at);
    this.#context.drawImage(picture, left, top);
  }

  /** Repaints the background in an area. The rest of the canvas is left alone, which keeps frames cheap. */
  #restore(area: Size, at?: Offset): void {
    const { left, top } = centre(area, this.canvas, at);
    this.#context.save();
    this.#context.beginPath();
    this.#context.rect(left, top, area.width, area.height);
    this.#context.clip();
    this.#context.fill();
    if (this.#backdrop) this.#draw(this.#backdrop);
    this.#context.restore();
  }
}

function hides(next: Sprite | undefined, { bitmap, at }: Sprite): boolean {
  return (
    next?.opaque === true &&
    next.at === at &&
    next.bitmap.width === bitmap.width &&
    next.bitmap.height === bitmap.height
  );
}
