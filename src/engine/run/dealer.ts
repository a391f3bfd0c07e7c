import type { ImageSet, Stimulus } from '../images/image-set.js';
import { randomFrom } from './random.js';
import type { Random, RandomState } from './random.js';

/** Everything that chance has left to give in a test: its one random stream, and what remains of each deck. */
export interface Chance {
  random: RandomState;
  decks: ReadonlyMap<string, readonly string[]>;
}

/** A working copy of a `Chance`, which lives for one step of a test. */
export interface Dealer {
  random: Random;
  /** The next stimulus from a level's deck, or null if the set has none at that level. */
  deal(level: string): Stimulus | null;
  rest(): Chance;
}

export function freshChance(seed: number): Chance {
  return { random: randomFrom(seed).state(), decks: new Map() };
}

export function dealerFor(images: ImageSet, chance: Chance): Dealer {
  const random = randomFrom(chance.random);
  const decks = new Map(chance.decks);
  return {
    random,
    deal(level) {
      const left = decks.get(level) ?? [];
      const [name, ...others] = left.length > 0 ? left : random.shuffled(images.get(level) ?? []);
      decks.set(level, others);
      return name === undefined ? null : { level, name };
    },
    rest: () => ({ random: random.state(), decks }),
  };
}
