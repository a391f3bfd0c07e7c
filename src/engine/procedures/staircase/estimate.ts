// A staircase's threshold from its trials, and how that reads.
import type { StaircaseRule, StaircaseSettings } from '../../model/procedure-settings.js';
import type { TaskKind } from '../../model/task.js';
import { levelValue } from '../../order.js';
import { endsOf } from '../../scale.js';
import { mean } from '../../statistics.js';
import { count } from '../../words.js';
import { meanOfParts, NO_ESTIMATE } from '../procedure.js';
import type {
  CountedTrial,
  Description,
  Estimate,
  Evidence,
  StaircaseSummary,
  EstimateStatus,
  ThresholdWriter,
  Track,
} from '../procedure.js';

/** Where its steps are unknown, a log may still give the number of `reversals` that ends it. */
type LoggedRule = Partial<StaircaseRule> & { reversals?: number };

export interface LoggedStaircases extends Omit<StaircaseSettings, 'staircases'> {
  staircases: LoggedRule[];
}

/**
 * Returns the estimate from one condition's trials. With several staircases, the threshold is the mean of theirs, if
 * each has one.
 */
export function estimate(
  settings: LoggedStaircases,
  trials: readonly CountedTrial[],
  evidence: Evidence,
): Estimate {
  const rule = evidence.last === undefined ? settings.estimate : { lastReversals: evidence.last };
  const staircases = byStaircase(settings, trials).map(([index, own]) => ({
    index,
    ...summarize(settings.staircases[index] ?? {}, rule, own, evidence),
  }));
  if (staircases.length === 0) return { ...NO_ESTIMATE, status: 'cut-short' };
  return { ...NO_ESTIMATE, ...meanOfParts(staircases), staircases };
}

function summarize(
  rule: LoggedRule,
  estimate: StaircaseSettings['estimate'],
  trials: readonly CountedTrial[],
  evidence: Evidence,
): Omit<StaircaseSummary, 'index'> {
  const { hardest, easiest } = endsOf({ min: rule.min ?? NaN, max: rule.max ?? NaN }, evidence.harder);
  const reversals: number[] = [];
  let seenMin = 0;
  let notSeenMax = 0;
  let damaged = false;
  for (const { level, verdict, reversal, reversalsBefore } of trials) {
    const value = Number(level);
    if (verdict === 'correct' && value === hardest) seenMin++;
    if (verdict !== 'correct' && value === easiest) notSeenMax++;
    if (Number.isNaN(value) || (reversalsBefore ?? reversals.length) !== reversals.length) damaged = true;
    if (reversal && !Number.isNaN(value)) reversals.push(value);
  }
  const ending = damaged
    ? 'damaged'
    : endingOf(rule, trials, reversals.length, Math.max(seenMin, notSeenMax), evidence);
  const { asked, fewest } = reversalsFor(estimate, rule);
  const statusAtMaxTrials = reversals.length >= fewest ? 'complete' : 'no-estimate';
  const status = ending === 'max-trials' ? statusAtMaxTrials : ending;
  const averaged =
    status === 'complete' && estimate !== 'lastSeen' ? lastOf(reversals, estimate?.lastReversals) : [];
  return {
    notSeenMax: Number.isNaN(easiest) ? null : notSeenMax,
    seenMin: Number.isNaN(hardest) ? null : seenMin,
    reversals,
    threshold: estimate === 'lastSeen' ? lastSeen(trials, status) : mean(averaged),
    averaged: averaged.length,
    status,
    trials: trials.length,
    ...(status === 'limit' && limitOf(trials.at(-1) as CountedTrial)),
    ...(ending === 'max-trials' && reversals.length < asked && { reversalsNeeded: asked }),
  };
}

/**
 * Returns how many reversals an estimate asks for, and the fewest that it can be made from. The default asks for four,
 * so as to leave out the first two, but two are enough to have the threshold between them.
 */
function reversalsFor(
  estimate: StaircaseSettings['estimate'],
  rule: LoggedRule,
): { asked: number; fewest: number } {
  if (estimate === 'lastSeen') return { asked: 1, fewest: 1 };
  const asked = Math.min(estimate?.lastReversals ?? 4, rule.reversals ?? rule.steps?.length ?? Infinity);
  return { asked, fewest: estimate ? asked : Math.min(asked, 2) };
}

/** Returns the limit at which this trial ended its staircase. */
function limitOf({ level, verdict }: CountedTrial): Pick<StaircaseSummary, 'bound' | 'boundLevel'> {
  return { bound: verdict === 'correct' ? 'floor' : 'ceiling', boundLevel: Number(level) };
}

/**
 * Returns the reversals that make a threshold: all after the first two, or all if there are under four, or the last
 * few.
 */
function lastOf(reversals: readonly number[], last: number | undefined): number[] {
  return reversals.slice(last === undefined ? (reversals.length < 4 ? 0 : 2) : -last);
}

/** Returns the last level that was answered correctly, or the limit at which the staircase ended. */
function lastSeen(trials: readonly CountedTrial[], status: EstimateStatus): number | null {
  const trial = status === 'limit' ? trials.at(-1) : trials.findLast(({ verdict }) => verdict === 'correct');
  return trial && (status === 'limit' || status === 'complete') ? Number(trial.level) : null;
}

/** Returns how a staircase ended. Its status after `max-trials` depends on the reversals that it has. */
function endingOf(
  rule: LoggedRule,
  trials: readonly CountedTrial[],
  reversals: number,
  hits: number,
  evidence: Evidence,
): EstimateStatus | 'max-trials' {
  const last = trials.at(-1);
  const wanted = rule.reversals ?? rule.steps?.length;
  const atLimit = hits >= (rule.limitHits ?? Infinity);
  if (last?.reachedLimit) return 'limit';
  if (reversals > 0 && reversals === wanted) return 'complete';
  if (reversals > (wanted ?? Infinity)) return 'damaged';
  if (trials.length === rule.maxTrials && !atLimit) return 'max-trials';
  // Where hits may have been counted another way, only the end of the test shows that a limit was reached.
  if (!evidence.finished) return atLimit && evidence.hitCounts !== 'unknown' ? 'limit' : 'cut-short';
  // A finished staircase ends either on its last reversal, or at a limit with none.
  if (wanted === undefined && last?.reversal) return 'complete';
  const tooFewHits = evidence.hitCounts === 'exact' && hits < (rule.limitHits ?? 0);
  return !last || evidence.hasHoles || tooFewHits ? 'damaged' : 'limit';
}

/** Returns each staircase's levels in order, for drawing. */
export function tracks(settings: LoggedStaircases, trials: readonly CountedTrial[]): Track[] {
  return byStaircase(settings, trials).map(([, own]) =>
    own.flatMap(({ level, verdict, reversal }) => {
      const value = levelValue(level);
      return value === null || !Number.isFinite(value) ? [] : [{ level: value, verdict, reversal }];
    }),
  );
}

function byStaircase(
  { staircases }: LoggedStaircases,
  trials: readonly CountedTrial[],
): [number, CountedTrial[]][] {
  const groups = new Map(staircases.map((_, index): [number, CountedTrial[]] => [index, []]));
  for (const trial of trials) {
    const index = trial.staircase ?? (staircases.length === 1 ? 0 : null);
    if (index === null) continue;
    if (!groups.has(index)) groups.set(index, []);
    groups.get(index)?.push(trial);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

/** Returns each staircase's result in words, laid out like Figure 4 of the PsyPad manual. */
export function describe(
  { staircases }: Estimate,
  show: ThresholdWriter,
  task: TaskKind | null,
): Description[] {
  const [missed, seen] = task === 'compare' ? ['Not chosen', 'Chosen'] : ['Not seen', 'Seen'];
  return staircases.map((staircase) => ({
    name: staircases.length > 1 ? `staircase ${staircase.index}` : null,
    details: [
      `Staircase: ${staircase.index}`,
      `${missed} max: ${staircase.notSeenMax ?? 'unknown'}`,
      `${seen} min: ${staircase.seenMin ?? 'unknown'}`,
      ...staircase.reversals.map((level, index) => `Reversal ${index + 1}: ${level}`),
    ],
    threshold: thresholdText(staircase, show),
  }));
}

const WHY_NONE: Partial<Record<EstimateStatus, string>> = {
  limit: 'the staircase hit its limit',
  damaged: 'part of the log is lost',
  'no-estimate': 'maxTrials stopped the staircase short of the reversals that it needs',
};

function thresholdText(staircase: StaircaseSummary, show: ThresholdWriter): string {
  const { threshold, status } = staircase;
  const none = `none, as ${WHY_NONE[status] ?? 'the staircase was cut short'}`;
  if (threshold !== null) return show(staircase, howFound(staircase)) ?? none;
  const bound = show(staircase, 'only a bound');
  return bound === null ? none : `${none}, ${bound}`;
}

function howFound({ averaged, reversals, bound }: StaircaseSummary): string {
  if (bound) return `only a bound: the staircase ended at its ${bound}`;
  if (averaged === 0) return 'last level seen';
  return `mean of ${averaged === reversals.length ? '' : 'the last '}${count(averaged, 'reversal')}`;
}
