// The pictures that each item of a test's trials can be, as far as its image sets are known.
import { correctButton, isMovie, isTopFile } from '../image-set.js';
import type { Catalogue, ImageFile, Stimulus } from '../image-set.js';
import type { TrialLayout } from '../model/layout-faults.js';
import { sizeToHold } from '../model/layout.js';
import type { FrameCounter, Item } from '../model/script.js';
import type { Size } from '../model/test.js';

export interface ShownStimulus extends Stimulus {
  path: string;
  answer: number;
  frames: ImageFile[];
}

/**
 * A set's files, and its name in messages. The catalogue is null if the set is missing or unreadable. Only a caller
 * that has read its pixels can say that it `isOpaque`.
 */
export type SetOf = (name: string) => { catalogue: Catalogue | null; label: string; isOpaque?: boolean };

/** The stills and movies that one item can be, and the most that any of them needs. */
export interface ItemPictures {
  all: readonly ShownStimulus[];
  size: Size;
  /** The length of the longest. It is 1 for stills. */
  frames: number;
  areMovies: boolean;
}

/** What tells one kind of item from another. */
export type ItemKind = Pick<Item, 'set' | 'role' | 'extra'>;

/** Returns every still and movie at these levels of a set. */
export function picturesAt({ levels }: Catalogue, wanted: Iterable<string>): ShownStimulus[] {
  return [...new Set(wanted)].flatMap((level) =>
    [...(levels.get(level) ?? [])].map(([name, frames]) => ({
      level,
      name,
      path: `${level}/${name}`,
      answer: correctButton(name),
      frames,
    })),
  );
}

/** Gathers what each kind of item can show, and answers the questions that the checks of places and times ask of it. */
export class ShownPictures {
  private readonly byKind = new Map<string, ItemPictures>();

  /** `ownSet` is the name of the test's own image set. */
  constructor(
    private readonly setOf: SetOf,
    private readonly ownSet: string,
  ) {}

  add(kind: ItemKind, all: readonly ShownStimulus[]): void {
    if (all.length === 0) return;
    this.byKind.set(keyOf(kind), {
      all,
      size: sizeToHold(all.flatMap(({ frames }) => frames)),
      frames: all.reduce((most, { frames }) => Math.max(most, frames.length), 0),
      areMovies: all.every(({ path }) => isMovie(path)),
    });
  }

  /** Returns undefined if the item's set is missing, or has nothing at its levels. */
  of(kind: ItemKind): ItemPictures | undefined {
    return this.byKind.get(keyOf(kind));
  }

  readonly sizeOf: TrialLayout['sizeOf'] = (item) =>
    (isTopFile(item.path) ? this.setOf(item.set).catalogue?.top.get(item.path) : this.of(item)?.size) ?? {
      width: 0,
      height: 0,
    };

  /** Gives the length of an item's longest movie, or null if it can be a still. */
  readonly framesIn: FrameCounter = (item) => {
    const pictures = this.of(item);
    return pictures?.areMovies ? pictures.frames : null;
  };

  isOpaque({ set }: ItemKind): boolean {
    return this.setOf(set).isOpaque ?? false;
  }

  hasTopFile(path: string): boolean {
    return this.setOf(this.ownSet).catalogue?.top.has(path) ?? false;
  }
}

function keyOf({ set, role, extra }: ItemKind): string {
  return `${role ?? ''} ${extra ?? ''} ${set}`;
}
