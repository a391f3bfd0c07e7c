// The movies of a test as strips of frames, each with the time at which the player shows it.
import { framesAt } from '../../../engine/image-set.js';
import { endRefresh, sceneAt } from '../../../engine/model/scene.js';
import type { Item, Script } from '../../../engine/model/script.js';
import { FRAME_MS } from '../../../engine/model/test.js';
import type { Condition, Test } from '../../../engine/model/test.js';
import { count } from '../../../engine/words.js';
import type { OpenSet } from '../open-set.js';
import { stripCells } from './movie-strip.js';
import { drawSheet } from './sheet.js';
import type { Sheet, SheetRow } from './sheet.js';

const MOST_MOVIES = 8;

/** Returns a strip for each different movie that these trials show, or null if they show none. */
export async function drawFrameStrips(
  test: Test,
  trials: readonly { script: Script; condition: Condition | null }[],
  sets: ReadonlyMap<string, OpenSet>,
): Promise<Sheet | null> {
  const setNamed = (name: string) => sets.get(name) as OpenSet;
  const rows = new Map<string, SheetRow>();
  for (const { script, condition } of trials) {
    for (const item of script.items) {
      const key = `${item.set}/${item.path}`;
      if (!item.movie || rows.has(key) || rows.size === MOST_MOVIES) continue;
      const files = framesAt(setNamed(item.set).catalogue, item.path);
      const shown = [...refreshOfEachFrame(script, item)];
      const frames = shown.map(([frame, refresh]) => ({
        path: files[frame]?.path ?? item.path,
        caption: `frame ${frame + 1}, at ${timeText(refresh)}`,
      }));
      const length = count(files.length, 'frame');
      rows.set(key, {
        label: item.path,
        notes: [
          ...(condition ? [condition.name] : []),
          shown.length < files.length ? `${shown.length} of ${length}` : length,
          ...(item.movie.loop ? ['in a loop'] : []),
          endText(script, item),
        ],
        cells: await stripCells(setNamed(item.set), frames, test.background),
      });
    }
  }
  return rows.size > 0 ? drawSheet(test.name, [], [...rows.values()]) : null;
}

/** Returns the refresh at which each frame first shows. A frame that is cut off, or skipped, has none. */
function refreshOfEachFrame(script: Script, item: Item): Map<number, number> {
  const { frames = 1, frameMs = FRAME_MS } = item.movie ?? {};
  const endOfFirstPass = endRefresh(item.onsetMs + frames * frameMs, FRAME_MS);
  const refreshes = new Map<number, number>();
  for (let refresh = 0; refresh < endOfFirstPass; refresh++) {
    const [picture] = sceneAt({ ...script, items: [item] }, FRAME_MS, refresh, 0).pictures;
    if (picture && !refreshes.has(picture.frame)) refreshes.set(picture.frame, refresh);
  }
  return refreshes;
}

function endText({ prompts: [{ closesMs }] }: Script, { onsetMs, durationMs }: Item): string {
  const endMs = Math.min(onsetMs + (durationMs ?? Infinity), closesMs ?? Infinity);
  return endMs === Infinity ? 'until the answer' : `gone at ${timeText(endRefresh(endMs, FRAME_MS))}`;
}

function timeText(refresh: number): string {
  return `${Math.round(refresh * FRAME_MS)} ms`;
}
