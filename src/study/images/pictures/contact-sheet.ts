// An image set at a glance: labelled rows of thumbnails.
import { correctButton, isMovie } from '../../../engine/image-set.js';
import { byNaturalOrder, sortLevels } from '../../../engine/order.js';
import { count } from '../../../engine/words.js';
import type { OpenSet } from '../open-set.js';
import { flatten, layerOf, openPicture, svgLayer, svgText } from './layers.js';
import type { Layer } from './layers.js';

interface SheetRow {
  label: string;
  note: string;
  cells: { path: string; caption: string }[];
}

const MOST = { rows: 64, columns: 8 };
const THUMBNAIL = 200;
const CAPTION = 26;
const GUTTER = 10;
const LABEL = 150;
const HEADING = 48;
const PAPER = '#202124';
const INK = '#f1f3f4';
const FAINT_INK = '#aab0b6';
/** The colour that shows through transparent stimuli. */
const MID_GREY = '#808080';

/**
 * Draws a PNG of thumbnails, with a row for each level. With `level`, it shows that level's stimuli instead. Large sets
 * are sampled evenly.
 */
export async function drawContactSheet(set: OpenSet, title: string, level?: string) {
  const all = level === undefined ? levelRows(set) : stimulusRows(set, level);
  const rows = [...sample(all, MOST.rows), ...(level === undefined ? topRows(set) : [])];
  const columns = Math.max(3, ...rows.map(({ cells }) => cells.length));
  const pitch = { x: THUMBNAIL + GUTTER, y: THUMBNAIL + CAPTION };
  const size = { width: LABEL + columns * pitch.x, height: HEADING + rows.length * pitch.y + GUTTER };
  const sampled = all.length > MOST.rows ? `${MOST.rows} of ${all.length} rows; ` : '';
  const heading = `${text(title, 14, 30, 18, INK, 40)}<text x="${size.width - GUTTER}" y="30" font-size="13" fill="${FAINT_INK}" text-anchor="end">${sampled}large pictures are scaled down</text>`;
  const layers: Layer[] = [svgLayer({ width: size.width, height: HEADING }, heading, 0, 0)];
  for (const [index, { label, note, cells }] of rows.entries()) {
    const top = HEADING + index * pitch.y;
    const left = (column: number) => LABEL + column * pitch.x;
    const words = [
      text(label, 14, THUMBNAIL / 2, 18, INK, 13),
      text(note, 14, THUMBNAIL / 2 + 22, 13, FAINT_INK, 20),
      ...cells.map(({ caption }, column) => text(caption, left(column), THUMBNAIL + 16, 12, FAINT_INK, 32)),
    ];
    layers.push(svgLayer({ width: size.width, height: pitch.y }, words.join(''), 0, top));
    layers.push(
      ...(await Promise.all(cells.map(({ path }, column) => thumbnail(set, path, left(column), top)))),
    );
  }
  return {
    png: await flatten(size, PAPER, layers),
    ...size,
    pictures: rows.flatMap(({ cells }) => cells).length,
  };
}

function levelRows({ catalogue: { levels } }: OpenSet): SheetRow[] {
  return sortLevels(levels.keys()).map((level) => {
    const stimuli = levels.get(level) ?? new Map<string, { path: string }[]>();
    const cells = sampleAcrossAnswers([...stimuli.keys()], MOST.columns).flatMap((name) => {
      const frames = stimuli.get(name) ?? [];
      // A movie that ramps on and off is blank at both ends.
      const middle = Math.floor(frames.length / 2);
      const caption = isMovie(name) ? `${name}, frame ${middle + 1} of ${frames.length}` : name;
      return frames.slice(middle, middle + 1).map(({ path }) => ({ path, caption }));
    });
    return { label: level, note: count(stimuli.size, 'stimulus', 'stimuli'), cells };
  });
}

function stimulusRows({ catalogue }: OpenSet, level: string): SheetRow[] {
  const stimuli = [...(catalogue.levels.get(level) ?? [])].sort(([a], [b]) => byNaturalOrder(a, b));
  const stills = stimuli.filter(([name]) => !isMovie(name)).flatMap(([, frames]) => frames);
  const movies = stimuli
    .filter(([name]) => isMovie(name))
    .map(([name, frames]) => ({
      label: name,
      note: count(frames.length, 'frame'),
      cells: sample(frames, MOST.columns).map(cellOf),
    }));
  return [...wrapIntoRows(level, stills), ...movies];
}

function topRows({ catalogue }: OpenSet): SheetRow[] {
  return wrapIntoRows(
    'Top files',
    [...catalogue.top.values()].filter(({ path }) => path.endsWith('.png')),
  );
}

function wrapIntoRows(label: string, files: readonly { path: string }[]): SheetRow[] {
  return Array.from({ length: Math.ceil(files.length / MOST.columns) }, (_, row) => ({
    label: row === 0 ? label : '',
    note: '',
    cells: files.slice(row * MOST.columns, (row + 1) * MOST.columns).map(cellOf),
  }));
}

function cellOf({ path }: { path: string }): SheetRow['cells'][number] {
  return { path, caption: path.slice(path.lastIndexOf('/') + 1) };
}

/** Returns up to `most` names, taken from each answer in turn, so that every answer is on the sheet. */
function sampleAcrossAnswers(names: string[], most: number): string[] {
  const taken = new Map<number, number>();
  const ranked = names.sort(byNaturalOrder).map((name) => {
    const rank = taken.get(correctButton(name)) ?? 0;
    taken.set(correctButton(name), rank + 1);
    return { name, rank };
  });
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, most)
    .map(({ name }) => name)
    .sort(byNaturalOrder);
}

/** Returns up to `most` evenly spaced items, including the first and the last. */
function sample<Item>(items: readonly Item[], most: number): Item[] {
  const kept = new Set(
    Array.from({ length: most }, (_, index) => Math.round((index * (items.length - 1)) / (most - 1))),
  );
  return items.filter((_, index) => kept.has(index));
}

function text(words: string, x: number, y: number, size: number, fill: string, longest: number): string {
  const short = words.length > longest ? `${words.slice(0, longest - 1)}…` : words;
  return `<text x="${x}" y="${y}" font-size="${size}" fill="${fill}">${svgText(short)}</text>`;
}

async function thumbnail(set: OpenSet, path: string, left: number, top: number): Promise<Layer> {
  const { image } = await openPicture(set, path);
  const fit = { fit: 'contain', withoutEnlargement: true, background: PAPER } as const;
  return layerOf(image.flatten({ background: MID_GREY }).resize(THUMBNAIL, THUMBNAIL, fit), left, top);
}
