// One trial as a strip of its moments: a picture for each stretch of time in which the same items show.
import sharp from 'sharp';
import { framesAt, isTopFile } from '../../../engine/image-set.js';
import { centre } from '../../../engine/model/layout.js';
import { refreshesIn, refreshesOf, sceneAt, underWayAt } from '../../../engine/model/scene.js';
import type { Item, Script } from '../../../engine/model/script.js';
import { FRAME_MS } from '../../../engine/model/test.js';
import type { OpenSet } from '../open-set.js';
import { openPicture } from './layers.js';
import { drawScreen } from './screen.js';
import type { ScreenToDraw } from './screen.js';
import { drawSheet } from './sheet.js';
import type { Sheet, SheetCell } from './sheet.js';

const MOST_MOMENTS = 20;
const MOMENTS_IN_A_ROW = 5;
const CELL_SIDE = 300;
/** The part of the screen that is drawn reaches this far past the items, in device pixels. */
const MARGIN = 40;

/** The refreshes in which a trial shows the same items. The last moment may have no end. */
interface TrialMoment {
  from: number;
  to: number;
  /** What it shows and when, such as `0 to 200 ms: stimulus`. */
  caption: string;
}

/** Returns a trial's moments in order, as they are for someone who gives no answer. */
function momentsOf(script: Script): TrialMoment[] {
  const [{ opensMs, closesMs }] = script.prompts;
  const end = refreshesIn(closesMs ?? Infinity, FRAME_MS);
  const changes = [...script.items, ...script.intervals].flatMap((span) => refreshesOf(span, FRAME_MS));
  const starts = [...new Set([0, refreshesIn(opensMs, FRAME_MS), ...changes])]
    .filter((refresh) => refresh < end)
    .sort((a, b) => a - b);
  return starts.map((from, index) => {
    const to = starts[index + 1] ?? end;
    const shown = script.items.filter(underWayAt(from, FRAME_MS));
    const { interval, prompt } = sceneAt(script, FRAME_MS, from, 0);
    const names = [...new Set(shown.map(nameOf))];
    const what =
      names.join(', ') ||
      (interval ? 'an empty alternative' : prompt && to === end ? 'waiting for the answer' : 'nothing');
    const ms = (refresh: number) => Math.round(refresh * FRAME_MS);
    return {
      from,
      to,
      caption: `${to === Infinity ? `from ${ms(from)}` : `${ms(from)} to ${ms(to)}`} ms: ${what}`,
    };
  });
}

function nameOf({ role, extra, path }: Item): string {
  if (isTopFile(path)) return 'secondary image';
  return extra ? `extra ${extra}` : (role ?? 'stimulus');
}

/** Returns a sheet of a trial's moments. Each shows the same part of the screen, and a movie at its middle frame. */
export async function drawMomentStrip(
  script: Script,
  surface: Omit<ScreenToDraw, 'scene'>,
  notes: readonly string[],
): Promise<Sheet> {
  const all = momentsOf(script);
  const area = await areaOfItems(script, surface);
  const cells = all.slice(0, MOST_MOMENTS).map(({ from, to, caption }): SheetCell => {
    const scene = sceneAt(script, FRAME_MS, to === Infinity ? from : Math.floor((from + to) / 2), 0);
    return { caption, open: async () => sharp(await drawScreen({ ...surface, scene })).extract(area) };
  });
  const rows = Array.from({ length: Math.ceil(cells.length / MOMENTS_IN_A_ROW) }, (_, row) => ({
    label: row === 0 ? 'One trial' : '',
    notes: row === 0 ? [...notes] : [],
    cells: cells.slice(row * MOMENTS_IN_A_ROW, (row + 1) * MOMENTS_IN_A_ROW),
  }));
  const remarks = [
    `answers count from ${Math.round(script.prompts[0].opensMs)} ms`,
    ...(all.length > cells.length ? [`the first ${cells.length} of ${all.length} moments`] : []),
  ];
  return drawSheet(surface.test.name, remarks, rows, CELL_SIDE);
}

/** Returns the part of the screen that holds its centre and every item, with the same room on each side of the centre. */
async function areaOfItems({ items }: Script, { sets, screen }: Omit<ScreenToDraw, 'scene'>) {
  const reaches = await Promise.all(
    items.map(async ({ set: name, path, at }) => {
      const set = sets.get(name) as OpenSet;
      const { width, height } = await openPicture(set, framesAt(set.catalogue, path)[0]?.path ?? path);
      return { x: Math.abs(at.x) + width / 2, y: Math.abs(at.y) + height / 2 };
    }),
  );
  const side = (axis: 'x' | 'y', most: number) =>
    Math.min(
      most,
      Math.max(CELL_SIDE, 2 * Math.ceil(Math.max(...reaches.map((reach) => reach[axis])) + MARGIN)),
    );
  const size = { width: side('x', screen.width), height: side('y', screen.height) };
  return { ...size, ...centre(size, screen) };
}
