// Picks the stimulus for a level. Balanced sampling shuffles a level's stimuli, uses them up in that order, and shuffles
// them again. Independent sampling draws the right answer afresh on each trial, so that earlier trials can't foretell it.
import { correctButton, setNamed } from '../image-set.js';
import type { Images, Stimulus } from '../image-set.js';
import type { Test } from '../model/test.js';
import { pickOne, randomFrom } from '../random.js';
import type { Random, RandomState } from '../random.js';

/** A random stream, and the stimuli of each set and level that have not been used since its last shuffle. */
export interface SamplerState {
  random: RandomState;
  unused: ReadonlyMap<string, readonly string[]>;
}

/** Samples the stimuli of one image set. */
export interface Sampler {
  random: Random;
  /** Returns the next stimulus of a level, or null if the set has none at that level. */
  sample(level: string): Stimulus | null;
}

/** A working copy of a `SamplerState`, which lives for one step of a test. Its samplers share one random stream. */
export interface Samplers {
  random: Random;
  /** Returns the sampler for the set of this name, or for the test's own set if no name is given. */
  of(set: string | undefined): Sampler;
  /** Returns the state from which the next step of the test goes on. */
  snapshot(): SamplerState;
}

/** Returns the state in which nothing has been sampled yet. */
export function firstSamplerState(seed: number): SamplerState {
  return { random: randomFrom(seed).state(), unused: new Map() };
}

/** Returns samplers that go on from a saved state, which they leave as it was. */
export function samplersFor(
  images: Images,
  test: Pick<Test, 'images' | 'sampling'>,
  state: SamplerState,
): Samplers {
  const random = randomFrom(state.random);
  const unused = new Map(state.unused);
  const takeUnused = (key: string, names: readonly string[]) => {
    const left = unused.get(key) ?? [];
    const [name, ...others] = left.length > 0 ? left : random.shuffled(names);
    unused.set(key, others);
    return name;
  };
  const sample = (set: string | undefined, level: string): Stimulus | null => {
    const names = setNamed(images, set ?? test.images)?.get(level) ?? [];
    const name = test.sampling ? drawAfresh(names, random) : takeUnused(`${set ?? ''}/${level}`, names);
    if (name === undefined) return null;
    return set === undefined ? { level, name } : { level, name, images: set };
  };
  return {
    random,
    of: (set) => ({ random, sample: (level) => sample(set, level) }),
    snapshot: () => ({ random: random.state(), unused }),
  };
}

/** Returns one of a level's stimuli. Each answer that they have is as likely as any other, however many stimuli it has. */
function drawAfresh(names: readonly string[], random: Random): string | undefined {
  const answer = pickOne([...new Set(names.map(correctButton))], random);
  return pickOne(
    names.filter((name) => correctButton(name) === answer),
    random,
  );
}
