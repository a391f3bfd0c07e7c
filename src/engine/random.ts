// POSIX nrand48, used as the original app uses it, so that a seed gives the same stimuli in the same order.

/** The generator's 48-bit state. */
export type RandomState = bigint;

export interface Random {
  /** A whole number from 0 to 2^31 - 1. */
  draw(): number;
  /** A whole number from 0 to n - 1. */
  below(n: number): number;
  /** From 0 to 1, both included. */
  fraction(): number;
  shuffled<T>(items: readonly T[]): T[];
  state(): RandomState;
}

/**
 * Returns a whole number from 0 to n - 1, from the high bits of a draw. The low bits of this generator repeat too
 * regularly for a choice that is made on every trial.
 */
export function evenlyBelow(random: Random, n: number): number {
  return Math.floor((random.draw() / 2 ** 31) * n);
}

/** Returns one of these items, each as likely as the others. A choice of one spends no draw from the stream. */
export function pickOne<Value>(items: readonly Value[], random: Random): Value | undefined {
  return items[items.length > 1 ? evenlyBelow(random, items.length) : 0];
}

/**
 * Returns a 32-bit seed with its bits mixed. Streams from neighbouring seeds begin with nearly the same draw, and
 * streams from mixed ones don't. The constants are those of MurmurHash3's last step.
 */
export function mixedSeed(seed: number): number {
  let bits = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Returns a random stream that starts from a 32-bit seed, or goes on from a saved state. */
export function randomFrom(origin: number | RandomState): Random {
  let state = BigInt(origin);
  const draw = () => {
    state = BigInt.asUintN(48, state * 0x5deece66dn + 0xbn);
    return Number(state >> 17n);
  };
  const below = (n: number) => draw() % n;
  return {
    draw,
    below,
    fraction: () => draw() / (2 ** 31 - 1),
    shuffled<T>(items: readonly T[]) {
      const order = [...items];
      // Index 0 swaps with itself, but the original spends a draw on it, so we must too.
      for (let i = order.length - 1; i >= 0; i--) {
        const j = below(i + 1);
        [order[i], order[j]] = [order[j] as T, order[i] as T];
      }
      return order;
    },
    state: () => state,
  };
}
