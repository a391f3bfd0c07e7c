// Where catch trials fall. A slot is the moment before a real trial, and is numbered by the real trials before it.
// At a share of 10% the slots come in blocks of ten, and one slot of each block is drawn.
import { CATCH_KINDS } from '../model/trial.js';
import type { CatchKind } from '../model/trial.js';
import { evenlyBelow } from '../random.js';
import type { Random } from '../random.js';

type Shares = Record<CatchKind, number>;

/** The slot of the next catch trial of each kind. */
export type CatchPlan = Record<CatchKind, number>;

/** So that 3 / 0.1 is 30. */
const ROUNDING = 1e-9;

/** Returns the slots of a test's first catch trial of each kind. A kind that the test lacks is never due. */
export function firstCatchPlan(shares: Shares | undefined, random: Random): CatchPlan {
  const blank = drawSlot(shares?.blank ?? 0, 0, Infinity, random);
  return { blank, easy: drawSlot(shares?.easy ?? 0, 0, blank, random) };
}

/**
 * Returns the kind of catch trial that is due at a slot, or null if none is. An easy trial waits until some condition
 * has been answered correctly.
 */
export function catchKindDueAt(plan: CatchPlan, slot: number, easyIsPossible: boolean): CatchKind | null {
  return CATCH_KINDS.find((kind) => plan[kind] <= slot && (kind === 'blank' || easyIsPossible)) ?? null;
}

/** Returns the plan once a catch trial of this kind has filled this slot. */
export function catchPlanAfter(
  plan: CatchPlan,
  shares: Shares,
  kind: CatchKind,
  slot: number,
  random: Random,
): CatchPlan {
  const nextBlock = Math.floor(slot * shares[kind] + ROUNDING) + 1;
  return {
    ...plan,
    [kind]: drawSlot(shares[kind], nextBlock, plan[kind === 'blank' ? 'easy' : 'blank'], random),
  };
}

/**
 * Returns a random slot in a block. It is never the test's first, and never the one that the other kind has `taken`.
 */
function drawSlot(share: number, block: number, taken: number, random: Random): number {
  if (share === 0) return Infinity;
  const from = Math.max(1, Math.ceil(block / share - ROUNDING));
  const to = Math.ceil((block + 1) / share - ROUNDING);
  const free = to - from - Number(taken >= from && taken < to);
  if (free < 1) return drawSlot(share, block + 1, taken, random);
  const slot = from + evenlyBelow(random, free);
  return taken >= from && slot >= taken ? slot + 1 : slot;
}
