import { setNamed } from '../image-set.js';
import type { Images, Stimulus } from '../image-set.js';
import { randomFrom } from '../random.js';
import type { Random, RandomState } from '../random.js';

/** A random stream, and what remains of each level's deck of stimuli. */
export interface DealerState {
  random: RandomState;
  decks: ReadonlyMap<string, readonly string[]>;
}

export interface Dealer {
  random: Random;
  /** The next stimulus from a level's deck, or null if the set has none at that level. */
  deal(level: string): Stimulus | null;
}

/** A working copy of a `DealerState`, which lives for one step of a test. */
export interface Dealers {
  random: Random;
  /** Deals from the set of this name, or else from the test's own. */
  of(set: string | undefined): Dealer;
  rest(): DealerState;
}

export function firstDealerState(seed: number): DealerState {
  return { random: randomFrom(seed).state(), decks: new Map() };
}

export function dealersFor(images: Images, ownSet: string, state: DealerState): Dealers {
  const random = randomFrom(state.random);
  const decks = new Map(state.decks);
  const deal = (set: string | undefined, level: string): Stimulus | null => {
    const deck = `${set ?? ''}/${level}`;
    const left = decks.get(deck) ?? [];
    const [name, ...others] =
      left.length > 0 ? left : random.shuffled(setNamed(images, set ?? ownSet)?.get(level) ?? []);
    decks.set(deck, others);
    if (name === undefined) return null;
    return set === undefined ? { level, name } : { level, name, images: set };
  };
  return {
    random,
    of: (set) => ({ random, deal: (level) => deal(set, level) }),
    rest: () => ({ random: random.state(), decks }),
  };
}
