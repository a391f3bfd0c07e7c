// What the display check draws. It goes through the stage's own canvas, so it shows what a test would.
import { refreshesIn } from '../../../engine/model/scene.js';
import { CENTRE } from '../../../engine/model/companions.js';
import { StageCanvas } from '../../stage/canvas.js';
import { frameWaiter, measureRefresh } from '../../stage/refresh.js';

export const GREY = '#808080';
const RUN_MS = 3000;
const RUN_SIDE = 512;
/** The side of each grating, and the gap between two of them, in CSS pixels. */
const PATCH = { side: 220, gap: 32 };

export interface FrameRun {
  refreshes: number;
  missed: number;
}

function picture(width: number, height: number, greyAt: (x: number, y: number) => number) {
  const image = new ImageData(width, height);
  for (let at = 0; at < width * height; at++) {
    image.data.fill(greyAt(at % width, Math.floor(at / width)), 4 * at, 4 * at + 3);
    image.data[4 * at + 3] = 255;
  }
  return createImageBitmap(image);
}

/** Draws three squares: vertical lines, horizontal lines and a checkerboard, each in steps of one device pixel. */
export async function drawGratings(canvas: HTMLCanvasElement): Promise<void> {
  const side = Math.round(PATCH.side * devicePixelRatio);
  const pitch = side + Math.round(PATCH.gap * devicePixelRatio);
  const gratings = await picture(2 * pitch + side, side, (x, y) => {
    if (x % pitch >= side) return 128;
    return 255 * (([x, y, x + y][Math.floor(x / pitch)] ?? 0) % 2);
  });
  const stage = new StageCanvas(canvas, GREY);
  stage.reset(gratings);
  gratings.close();
}

/** Draws a new picture at every refresh, as a movie does, and counts the refreshes that went by without one. */
export async function runFrames(canvas: HTMLCanvasElement, signal: AbortSignal): Promise<FrameRun> {
  // The picture is a faint drifting grating, because flicker would be a hazard to whoever holds the device.
  const phases = Array.from({ length: 16 }, (_, phase) => phase / 16);
  const frames = await Promise.all(
    phases.map((phase) =>
      picture(RUN_SIDE, RUN_SIDE, (x) => 128 + 12 * Math.sin(2 * Math.PI * (x / 64 - phase))),
    ),
  );
  const stage = new StageCanvas(canvas, GREY);
  const nextFrame = frameWaiter(signal);
  try {
    stage.reset(undefined);
    const { periodMs } = await measureRefresh();
    const run = { refreshes: 0, missed: 0 };
    for (let last = await nextFrame(), drawn = 0; run.refreshes * periodMs < RUN_MS; drawn++) {
      stage.show([{ bitmap: frames[drawn % frames.length] as ImageBitmap, opaque: false, at: CENTRE }]);
      const now = await nextFrame();
      const passed = Math.max(1, refreshesIn(now - last, periodMs));
      run.refreshes += passed;
      run.missed += passed - 1;
      last = now;
    }
    return run;
  } finally {
    for (const frame of frames) frame.close();
  }
}
