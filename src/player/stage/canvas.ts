// One canvas at device resolution, drawn on at whole device pixels: the one way that neither browser resamples.
import { centre } from '../../engine/config/layout.js';
import type { Size } from '../../engine/config/types.js';

/** The window's size in device pixels. */
export function windowPixels(): Size {
  return {
    width: Math.round(innerWidth * devicePixelRatio),
    height: Math.round(innerHeight * devicePixelRatio),
  };
}

export class StageCanvas {
  private readonly context: CanvasRenderingContext2D;
  private backdrop: ImageBitmap | undefined;
  private shown: readonly ImageBitmap[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly color: string,
  ) {
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) throw new Error('This browser gave no canvas to draw on.');
    this.context = context;
  }

  /** Fits the canvas to the window, and fills it with the background colour under a picture that stays. */
  reset(backdrop: ImageBitmap | undefined): void {
    const { width, height } = windowPixels();
    Object.assign(this.canvas, { width, height });
    Object.assign(this.canvas.style, {
      width: `${width / devicePixelRatio}px`,
      height: `${height / devicePixelRatio}px`,
    });
    this.context.imageSmoothingEnabled = false;
    this.context.fillStyle = this.color;
    [this.backdrop, this.shown] = [backdrop, []];
    this.restore(this.canvas);
  }

  /** Shows these pictures, the last on top. Old and new change within one frame, so nothing flashes between. */
  show(pictures: readonly ImageBitmap[]): void {
    if (pictures.length === this.shown.length && pictures.every((picture, i) => picture === this.shown[i]))
      return;
    for (const picture of this.shown) this.restore(picture);
    for (const picture of pictures) this.draw(picture);
    this.shown = pictures;
  }

  /** Frees the pixels now. Safari allows a page only so much canvas memory, and collects it late. */
  release(): void {
    this.canvas.width = this.canvas.height = 0;
  }

  private draw(picture: ImageBitmap): void {
    const { left, top } = centre(picture, this.canvas);
    this.context.drawImage(picture, left, top);
  }

  /** Repaints the background in a centred area. The rest of the canvas is left alone, which keeps frames cheap. */
  private restore(area: Size): void {
    const { left, top } = centre(area, this.canvas);
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, area.width, area.height);
    this.context.clip();
    this.context.fill();
    if (this.backdrop) this.draw(this.backdrop);
    this.context.restore();
  }
}
