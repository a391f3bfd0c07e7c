// Has stimuli decoded before they are needed, and holds no more of them than the look-ahead calls for.
import { stimulusAt } from '../../engine/image-set.js';
import type { BundleEntry, PictureName } from '../../engine/image-set.js';
import type { Decoded } from '../device/bundle-calls.js';
import { inWorker } from '../device/bundle-worker.js';

/** Safari closes a page that holds too many pixels, with no error. Look-ahead stays within this; the due trial need not. */
const LOOK_AHEAD_BYTES = 256 * 1024 * 1024;

/** One still or movie, and as many of its frames as have been decoded. */
interface DecodingSlot {
  picture: PictureName;
  entries?: BundleEntry[];
  frames: Decoded[];
}

/** Decodes pictures in the bundle worker, a frame at a time, and only when that can't disturb a presentation. */
export class Decoder {
  /** The pictures of the due trial come first, and then those that may follow it. */
  #slots: DecodingSlot[] = [];
  #dueCount = 0;
  #working = false;
  #untilMs = Infinity;
  /** How long a step may take: the slowest of late, fading. */
  #stepMs = 20;
  #failure: Error | undefined;

  /** `bundleOf` gives the hash of the bundle that holds an image set. */
  constructor(private readonly bundleOf: (set: string) => string) {}

  /** Names what to hold from now on, and frees the rest. */
  want(due: readonly PictureName[], following: readonly PictureName[] = []): void {
    const old = new Map(this.#slots.map((slot) => [this.#keyOf(slot.picture), slot]));
    const wanted = new Map([...due, ...following].map((picture) => [this.#keyOf(picture), picture]));
    this.#slots = [...wanted].map(([key, picture]) => old.get(key) ?? { picture, frames: [] });
    this.#dueCount = new Set(due.map((picture) => this.#keyOf(picture))).size;
    for (const [key, slot] of old) if (!wanted.has(key)) free(slot);
    void this.#work();
  }

  /** Looks ahead only with steps that will be over by this time, so that none falls inside a presentation. */
  lookAheadUntil(timeMs: number): void {
    this.#untilMs = timeMs;
    void this.#work();
  }

  /** Tells whether the due trial's pictures are all decoded and the worker is idle. It throws if they can't be. */
  ready(): boolean {
    if (this.#failure) throw this.#failure;
    return !this.#working && this.#slots.slice(0, this.#dueCount).every(isDecoded);
  }

  /** Returns the frames of a picture that have been decoded so far. */
  framesOf(picture: PictureName): readonly Decoded[] | undefined {
    const key = this.#keyOf(picture);
    return this.#slots.find((slot) => this.#keyOf(slot.picture) === key)?.frames;
  }

  #keyOf({ set, path }: PictureName): string {
    return `${this.bundleOf(set)}/${path}`;
  }

  async #work(): Promise<void> {
    if (this.#working) return;
    this.#working = true;
    for (let slot = this.#nextSlot(); slot && !this.#failure; slot = this.#nextSlot()) {
      const startMs = performance.now();
      try {
        await this.#step(slot);
      } catch (error) {
        // A stimulus that may never be needed must not end the test. It is tried again if its turn comes.
        if (this.#slots.slice(0, this.#dueCount).includes(slot)) this.#failure = error as Error;
        else {
          this.#slots = this.#slots.filter((other) => other !== slot);
          free(slot);
        }
      }
      this.#stepMs = Math.max(this.#stepMs * 0.9, performance.now() - startMs);
    }
    this.#working = false;
  }

  /** Frees look-ahead that is over the limit, as the stimulus just shown can be, and gives the slot to work on. */
  #nextSlot(): DecodingSlot | undefined {
    let bytes = 0;
    const held = this.#slots.filter((slot, index) => {
      for (const { width, height } of slot.entries ?? []) bytes += width * height * 4;
      return index < this.#dueCount || bytes <= LOOK_AHEAD_BYTES;
    });
    this.#slots.slice(held.length).forEach(free);
    const inTime = performance.now() + 2 * this.#stepMs < this.#untilMs;
    return held.find((slot, index) => !isDecoded(slot) && (index < this.#dueCount || inTime));
  }

  /** Decodes one frame at a time, so that work can stop before an onset. */
  async #step(slot: DecodingSlot): Promise<void> {
    const bundle = this.bundleOf(slot.picture.set);
    const entry = slot.entries?.[slot.frames.length];
    if (!entry) {
      slot.entries = await inWorker('framesOf', bundle, stimulusAt(slot.picture.path));
      return;
    }
    const frame = await inWorker('decode', bundle, entry);
    if (this.#slots.includes(slot)) slot.frames.push(frame);
    else frame.bitmap.close();
  }
}

function isDecoded({ entries, frames }: DecodingSlot): boolean {
  return frames.length === entries?.length;
}

function free({ frames }: DecodingSlot): void {
  for (const frame of frames.splice(0)) frame.bitmap.close();
}
