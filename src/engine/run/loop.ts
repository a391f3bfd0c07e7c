// The loop of trials, for any strategy. It scores each response, and adds catch trials, repeats, gaps, pauses and the
// secondary task to the real trials that the strategy picks. A run is a plain value, and no function here changes one.
import type { Images } from '../image-set.js';
import { event, jsonEvent } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import { scriptOf } from '../model/script.js';
import { hasRightAnswers, taskOf } from '../model/task.js';
import type { StimulusTest } from '../model/test.js';
import type { CatchKind, PauseReply, Response, Trial, Verdict } from '../model/trial.js';
import { firstSamplerState, samplersFor } from '../procedures/sampler.js';
import type { Samplers, SamplerState } from '../procedures/sampler.js';
import type { NextTrial, Strategy } from '../procedures/strategy.js';
import { evenlyBelow, mixedSeed, pickOne, randomFrom } from '../random.js';
import type { RandomState } from '../random.js';
import { arrangeTrial } from './arrange.js';
import { catchKindDueAt, firstCatchPlan, catchPlanAfter } from './catch-trials.js';
import type { CatchPlan } from './catch-trials.js';
import { isPauseDue, streakAfter } from './pause.js';
import type { TimeoutStreak } from './pause.js';
import { judge, responseEvents } from './responses.js';

/** The time from Begin to the first onset. */
export const LEAD_IN_MS = 1000;
/**
 * So many ignored trials in a row end the test, and so many repeats in a row end the repeating. So many timeouts in a row
 * end a comparison that never pauses, which would otherwise ask an empty room for ever.
 */
const MOST_IN_A_ROW = 20;

/** A test of stimuli, at the moment before one of its trials or after the last. */
export interface StimulusRun {
  readonly test: StimulusTest;
  readonly images: Images;
  /** The trial to show next, or null if none is left. */
  readonly trial: Trial | null;
  /** The test waits for `replyToPause`. A reply can bring trials back, so it is not over even if none is left. */
  readonly paused: boolean;
  /** Why the test ended early, if it did. */
  readonly error: string | null;
  /** The number of real trials that have counted so far. */
  readonly counted: number;
  readonly strategyState: unknown;
  /** For each condition, or for a test that has none, whether any real trial has been answered correctly. */
  readonly everCorrect: readonly boolean[];
  readonly realSampler: SamplerState;
  // Catch trials, the secondary task and the arrangement of trials have random streams of their own, and leave the real trials as they would be.
  readonly catchSampler: SamplerState;
  readonly catchPlan: CatchPlan;
  readonly secondaryRandom: RandomState;
  readonly arrangingRandom: RandomState;
  readonly ignored: { total: number; inARow: number };
  readonly repeatsInARow: number;
  readonly streak: TimeoutStreak<StimulusRun> | null;
  /** The test's `pauseAfter`, doubled for each time that the participant has said that they were watching. */
  readonly pauseAfter: number | undefined;
}

/** A run after one more response, with the verdict on that response and what the log says of it. */
export interface AnsweredRun {
  run: StimulusRun;
  verdict: Verdict;
  events: LogEvent[];
}

/** What one step of the loop works with: the strategy, and working copies of the run's two samplers. */
interface StepContext {
  strategy: Strategy;
  real: Samplers;
  catching: Samplers;
}

/** Returns a run at its first trial. The same seed always gives the same trials for the same responses. */
export function beginRun(strategy: Strategy, test: StimulusTest, images: Images, seed: number): StimulusRun {
  // A test with balanced sampling must keep the sequences that its seeds have always given, so those are not mixed.
  const streamSeed = (bits: number) => (test.sampling ? mixedSeed(bits) : bits >>> 0);
  const real = samplersFor(images, test, firstSamplerState(streamSeed(seed)));
  const catching = samplersFor(images, test, firstSamplerState(streamSeed(seed ^ 0x5bd1e995)));
  const run: StimulusRun = {
    test,
    images,
    trial: null,
    paused: false,
    error: null,
    counted: 0,
    strategyState: strategy.begin(test, real),
    everCorrect: test.conditions?.map(() => false) ?? [false],
    realSampler: real.snapshot(),
    catchPlan: firstCatchPlan(test.catchTrials, catching.random),
    catchSampler: catching.snapshot(),
    secondaryRandom: randomFrom(streamSeed(~seed)).state(),
    arrangingRandom: randomFrom(mixedSeed(seed ^ 0x27d4eb2f)).state(),
    ignored: { total: 0, inARow: 0 },
    repeatsInARow: 0,
    streak: null,
    pauseAfter: test.pauseAfter,
  };
  return withNextTrial(run, { strategy, real, catching }, { question: 1, gapMs: LEAD_IN_MS, catch: null });
}

/**
 * Returns the run after a response to its current trial, and throws if none is left. To answer on through a pause is to
 * reply that one was watching.
 */
export function advanceRun(strategy: Strategy, given: StimulusRun, response: Response): AnsweredRun {
  const { run, events: replyEvents } = replyToPause(strategy, given, { kind: 'watching' });
  const { test, trial } = run;
  if (!trial) throw new Error('The test is over: there is no trial to answer.');
  const context = contextOf(strategy, run);
  const script = scriptOf(test, trial);
  const verdict = judge(script, response);
  const { after, counts, events } = record(run, trial, response, verdict, context);

  const { gapMs, gapJitterMs } = test.timing;
  const { random } = trial.catch ? context.catching : context.real;
  const gap = Math.abs(gapMs - gapJitterMs + 2 * gapJitterMs * random.fraction());
  const due =
    trial.catch || !test.catchTrials
      ? null
      : catchKindDueAt(after.catchPlan, after.counted, easyConditions(strategy, after).length > 0);
  const streak = streakAfter(run.streak, trial, verdict, run);
  const isDeserted = !hasRightAnswers(script.task) && !run.pauseAfter && streak?.timeouts === MOST_IN_A_ROW;
  const next =
    isDeserted || after.ignored.inARow >= MOST_IN_A_ROW
      ? {
          ...after,
          trial: null,
          error: `${MOST_IN_A_ROW} trials in a row ${isDeserted ? 'timed out' : 'were ignored'}`,
        }
      : withNextTrial(after, context, {
          question: trial.question + Number(counts),
          gapMs: gap,
          catch: counts ? due : trial.catch,
        });
  const stopping = !next.trial || isBreakDue(run, next);
  const paused =
    streak !== null && next.error === null && isPauseDue(streak.timeouts, run.pauseAfter, stopping);
  const lastEvents = paused
    ? [jsonEvent('test_paused', { timeouts: streak.timeouts, fromQuestion: streak.from.question })]
    : endEvents(next);
  return {
    run: { ...next, streak, paused },
    verdict,
    events: [...replyEvents, ...responseEvents(script, response, verdict), ...events, ...lastEvents],
  };
}

/**
 * Returns the run after the participant has said whether they were watching, and what the log says of that. If they
 * were, the timeouts count, and the next pause takes twice as many. If not, the test goes back to where it stood before
 * the first of them. Its random streams don't go back. A run that is not paused is returned as it is.
 */
export function replyToPause(
  strategy: Strategy,
  run: StimulusRun,
  { kind }: PauseReply,
): Omit<AnsweredRun, 'verdict'> {
  const { paused, streak, pauseAfter } = run;
  if (!paused || !streak) return { run, events: [] };
  const unpaused = { ...run, paused: false, streak: null };
  const { counted, strategyState, everCorrect, catchPlan } = streak.before;
  const next =
    kind === 'watching'
      ? { ...unpaused, pauseAfter: pauseAfter && 2 * pauseAfter }
      : withNextTrial(
          { ...unpaused, counted, strategyState, everCorrect, catchPlan },
          contextOf(strategy, run),
          { question: streak.from.question, gapMs: LEAD_IN_MS, catch: streak.from.catch },
        );
  return { run: next, events: [event('pause_reply', kind), ...endEvents(next)] };
}

/** Rebuilds a run from its seed and the responses and replies so far, as the player does after a crash. */
export function resumeRun(
  strategy: Strategy,
  test: StimulusTest,
  images: Images,
  seed: number,
  responses: readonly (Response | PauseReply)[],
): StimulusRun {
  let run = beginRun(strategy, test, images, seed);
  for (const given of responses) {
    const isReply = given.kind === 'watching' || given.kind === 'away';
    run = (isReply ? replyToPause(strategy, run, given) : advanceRun(strategy, run, given)).run;
  }
  return run;
}

/** Tells whether a test has no trial left, and waits for no reply. */
export function isOver({ trial, paused }: Pick<StimulusRun, 'trial' | 'paused'>): boolean {
  return !trial && !paused;
}

/** Tells whether the answer that led from one run to the next has earned the participant a break. */
export function isBreakDue(before: StimulusRun, { test, counted }: StimulusRun): boolean {
  return counted > before.counted && counted % (test.breakEvery ?? Infinity) === 0;
}

/** Returns the line by which the log says that a test is over, or no line while it still runs. */
export function endEvents(run: Pick<StimulusRun, 'trial' | 'paused' | 'error'>): LogEvent[] {
  if (!isOver(run)) return [];
  return [run.error === null ? event('test_finished') : event('error', run.error)];
}

function contextOf(
  strategy: Strategy,
  { images, test, realSampler, catchSampler }: StimulusRun,
): StepContext {
  return {
    strategy,
    real: samplersFor(images, test, realSampler),
    catching: samplersFor(images, test, catchSampler),
  };
}

/** Returns what a response does to the run, short of choosing the next trial. A trial that doesn't count is asked again. */
function record(
  run: StimulusRun,
  trial: Trial,
  response: Response,
  verdict: Verdict,
  { strategy, real, catching }: StepContext,
): { after: StimulusRun; counts: boolean; events: LogEvent[] } {
  const { test } = run;
  const condition = trial.condition ? (test.conditions?.indexOf(trial.condition) ?? 0) : 0;
  const shown: NextTrial = { condition, choice: trial };
  const setAside = (samplers: Samplers | null) =>
    trial.catch ? run.strategyState : strategy.setAside(run.strategyState, shown, samplers);

  if (verdict === 'ignored') {
    const ignored = { total: run.ignored.total + 1, inARow: run.ignored.inARow + 1 };
    const after = { ...run, strategyState: setAside(null), ignored };
    return { after, counts: false, events: [event('ignored_response', ignored.total)] };
  }
  const ignored = { ...run.ignored, inARow: 0 };
  if (verdict === 'timeout' && !hasRightAnswers(taskOf(test))) {
    const after = { ...run, strategyState: setAside(real), ignored };
    return { after, counts: false, events: [event('trial_repeated')] };
  }
  const repeating = test.repeatInexact === true && run.repeatsInARow < MOST_IN_A_ROW;
  if (repeating && response.inexact && trial.catch !== 'blank') {
    const after = { ...run, strategyState: setAside(real), ignored, repeatsInARow: run.repeatsInARow + 1 };
    const stopped = after.repeatsInARow === MOST_IN_A_ROW ? [event('repeats_stopped')] : [];
    return { after, counts: false, events: [event('trial_repeated'), ...stopped] };
  }
  const taken = { ...run, ignored, repeatsInARow: repeating ? 0 : run.repeatsInARow };
  if (trial.catch && test.catchTrials) {
    const catchPlan = catchPlanAfter(
      run.catchPlan,
      test.catchTrials,
      trial.catch,
      run.counted,
      catching.random,
    );
    return { after: { ...taken, catchPlan }, counts: true, events: [] };
  }
  const correct = verdict === 'correct';
  const { state, milestones } = strategy.update(run.strategyState, shown, correct);
  const everCorrect = correct ? run.everCorrect.with(condition, true) : run.everCorrect;
  // After a timeout the original logs a reversal but no limit hit, and labs' scripts count on that.
  const logged = milestones.filter((milestone) => verdict !== 'timeout' || milestone === 'reversal');
  return {
    after: { ...taken, strategyState: state, everCorrect, counted: run.counted + 1 },
    counts: true,
    events: logged.map((milestone) => event(milestone)),
  };
}

/** Returns the run with its next trial, which is a catch trial if `due` says so, or with none if the test is over. */
function withNextTrial(
  run: StimulusRun,
  context: StepContext,
  due: Pick<Trial, 'question' | 'gapMs' | 'catch'>,
): StimulusRun {
  const { strategy, real, catching } = context;
  const { conditions, catchTrials, secondary } = run.test;
  if (strategy.done(run.strategyState) >= 1) return { ...run, trial: null };
  const next = due.catch ? catchTrial(run, due.catch, context) : strategy.next(run.strategyState, real);
  const condition = (next && conditions?.[next.condition]) ?? null;
  const arranging = randomFrom(run.arrangingRandom);
  const arranged =
    next && arrangeTrial(run, condition, next.choice.stimulus, due.catch ? catching.random : arranging);
  if (!next || !arranged) return { ...run, trial: null, error: 'image not found' };
  const random = randomFrom(run.secondaryRandom);
  const trial: Trial = {
    ...next.choice,
    // Catch trials are numbered along with the real ones, and how many there will be is not known in advance.
    total: catchTrials ? null : next.choice.total,
    condition,
    ...due,
    ...arranged,
    secondaryImage: secondary && 1 + evenlyBelow(random, secondary.buttons.length),
  };
  return {
    ...run,
    trial,
    realSampler: real.snapshot(),
    catchSampler: catching.snapshot(),
    secondaryRandom: random.state(),
    arrangingRandom: arranging.state(),
  };
}

/** Returns the conditions in which to miss an easy trial would show inattention, and not poor sight. */
function easyConditions(strategy: Strategy, { test, everCorrect, strategyState }: StimulusRun): number[] {
  return [...everCorrect.keys()].filter(
    (index) =>
      everCorrect[index] &&
      !test.conditions?.[index]?.blindSpot &&
      strategy.seesEasiest?.(strategyState, index) !== false,
  );
}

/** Returns a blank in any condition, or an easy trial in a condition that should see it. */
function catchTrial(
  run: StimulusRun,
  kind: CatchKind,
  { strategy, catching }: StepContext,
): NextTrial | null {
  const { procedure, harder = 'lower', conditions } = run.test;
  const candidates = kind === 'blank' ? [...run.everCorrect.keys()] : easyConditions(strategy, run);
  const condition = pickOne(candidates, catching.random) ?? 0;
  const stimulus =
    kind === 'blank'
      ? { level: '', name: '' }
      : catching.of(conditions?.[condition]?.images).sample(strategy.easiest(procedure, harder) ?? '');
  return stimulus && { condition, choice: { stimulus, staircase: null, total: null } };
}
