// One canvas at device resolution, drawn on at whole device pixels: the one way that neither browser resamples.
import { centre } from '../../engine/model/layout.js';
import type { Offset, Size } from '../../engine/model/test.js';
import { stagePixels } from './viewport.js';

export class StageCanvas {
  private readonly context: CanvasRenderingContext2D;
  private backdrop: ImageBitmap | undefined;
  private shown: readonly ImageBitmap[] = [];
  private shownAt: Offset | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly color: string,
  ) {
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) throw new Error('This browser gave no canvas to draw on.');
    this.context = context;
  }

  /** Fits the canvas to the stage, and fills it with the background colour under a picture that stays. */
  reset(backdrop: ImageBitmap | undefined): void {
    const { width, height } = stagePixels();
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

  /**
   * Shows these pictures, the last on top: the first at its place, and the rest at the centre. Old and new change
   * within one frame, so nothing flashes between. Says whether anything changed. `opaque` is said of the first.
   */
  show(pictures: readonly ImageBitmap[], at?: Offset, opaque = false): boolean {
    const { shown, shownAt } = this;
    if (at === shownAt && pictures.length === shown.length && pictures.every((one, i) => one === shown[i]))
      return false;
    // Painting the background under a movie's frame that hides the last would only make the frame later.
    const [last, next] = [shown[0], pictures[0]];
    const hidden = opaque && at === shownAt && last?.width === next?.width && last?.height === next?.height;
    shown.forEach((picture, i) => {
      if (i > 0 || !hidden) this.restore(picture, i === 0 ? shownAt : undefined);
    });
    pictures.forEach((picture, i) => this.draw(picture, i === 0 ? at : undefined));
    [this.shown, this.shownAt] = [pictures, at];
    return true;
  }

  /** Frees the pixels now. Safari allows a page only so much canvas memory, and collects it late. */
  release(): void {
    this.canvas.width = this.canvas.height = 0;
  }

  private draw(picture: ImageBitmap, at?: Offset): void {
    const { left, top } = centre(picture, this.canvas, at);
    this.context.drawImage(picture, left, top);
  }

  /** Repaints the background in an area. The rest of the canvas is left alone, which keeps frames cheap. */
  private restore(area: Size, at?: Offset): void {
    const { left, top } = centre(area, this.canvas, at);
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, area.width, area.height);
    this.context.clip();
    this.context.fill();
    if (this.backdrop) this.draw(this.backdrop);
    this.context.restore();
  }
}
