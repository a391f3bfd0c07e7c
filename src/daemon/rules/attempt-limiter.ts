import { count } from '../../engine/words.js';
import { Refusal } from '../refusal.js';

const WINDOW_MS = 10 * 60_000;

/** Refuses an attempt because too many have failed, and says how long to wait. */
export class TooManyAttempts extends Refusal {
  constructor(readonly waitSeconds: number) {
    const wait = count(Math.ceil(waitSeconds / 60), 'minute');
    super(429, 'too-many-attempts', 'There have been too many failed attempts', `Try again in ${wait}.`);
  }
}

/** Limits failed guesses in any ten minutes: few from one address, and more, but not many, at one target. */
export class AttemptLimiter {
  private guesses: { at: number; address: string; target: string }[] = [];

  constructor(private readonly most: { fromAddress: number; atTarget: number }) {}

  /**
   * Runs `check` as one guess, or throws if the limit is reached. A guess counts from when it starts, so that many at
   * once gain nothing. One that succeeds is forgotten.
   */
  async attempt<Result>(address: string, target: string, check: () => Promise<Result>): Promise<Result> {
    const guess = { at: Date.now(), address, target };
    this.guesses = this.guesses.filter(({ at }) => at > guess.at - WINDOW_MS);
    const blocking =
      this.guesses.filter((other) => other.address === address).at(-this.most.fromAddress) ??
      this.guesses.filter((other) => other.target === target).at(-this.most.atTarget);
    if (blocking) throw new TooManyAttempts(Math.ceil((blocking.at + WINDOW_MS - guess.at) / 1000));
    this.guesses.push(guess);
    const result = await check();
    this.guesses = this.guesses.filter((other) => other !== guess);
    return result;
  }
}
