// The loop of trials, for any strategy. It scores each response, and adds catch trials, repeats, gaps and the secondary
// task to the real trials that the strategy picks. A run is a plain value, and no function here changes one.
import type { Images } from '../image-set.js';
import { event } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import { scriptOf } from '../model/script.js';
import type { StimulusTest } from '../model/test.js';
import type { CatchKind, Response, Trial, Verdict } from '../model/trial.js';
import { firstSamplerState, samplersFor } from '../procedures/sampler.js';
import type { Samplers, SamplerState } from '../procedures/sampler.js';
import type { NextTrial, Strategy } from '../procedures/strategy.js';
import { evenlyBelow, pickOne, randomFrom } from '../random.js';
import type { RandomState } from '../random.js';
import { catchKindDueAt, firstCatchPlan, catchPlanAfter } from './catch-trials.js';
import type { CatchPlan } from './catch-trials.js';
import { judge, responseEvents } from './responses.js';

/** The time from Begin to the first onset. */
export const LEAD_IN_MS = 1000;
/** So many ignored trials in a row end the test, and so many repeats in a row end the repeating. */
const MOST_IN_A_ROW = 20;

/** A test of stimuli, at the moment before one of its trials or after the last. */
export interface StimulusRun {
  readonly test: StimulusTest;
  readonly images: Images;
  /** The trial to show now, or null once the test is over. */
  readonly trial: Trial | null;
  /** Why the test ended early, if it did. */
  readonly error: string | null;
  /** The number of real trials that have counted so far. */
  readonly counted: number;
  readonly strategyState: unknown;
  /** For each condition, or for a test that has none, whether any real trial has been answered correctly. */
  readonly everCorrect: readonly boolean[];
  readonly realSampler: SamplerState;
  // Catch trials and the secondary task have random streams of their own, and leave the real trials as they would be.
  readonly catchSampler: SamplerState;
  readonly catchPlan: CatchPlan;
  readonly secondaryRandom: RandomState;
  readonly ignored: { total: number; inARow: number };
  readonly repeatsInARow: number;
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
  const real = samplersFor(images, test.images, firstSamplerState(seed));
  const catching = samplersFor(images, test.images, firstSamplerState((seed ^ 0x5bd1e995) >>> 0));
  const run: StimulusRun = {
    test,
    images,
    trial: null,
    error: null,
    counted: 0,
    strategyState: strategy.begin(test, real),
    everCorrect: test.conditions?.map(() => false) ?? [false],
    realSampler: real.snapshot(),
    catchPlan: firstCatchPlan(test.catchTrials, catching.random),
    catchSampler: catching.snapshot(),
    secondaryRandom: randomFrom(~seed >>> 0).state(),
    ignored: { total: 0, inARow: 0 },
    repeatsInARow: 0,
  };
  return withNextTrial(run, { strategy, real, catching }, { question: 1, gapMs: LEAD_IN_MS, catch: null });
}

/** Returns the run after a response to its current trial. It throws if the test is over. */
export function advanceRun(strategy: Strategy, run: StimulusRun, response: Response): AnsweredRun {
  const { test, images, trial } = run;
  if (!trial) throw new Error('The test is over: there is no trial to answer.');
  const context = {
    strategy,
    real: samplersFor(images, test.images, run.realSampler),
    catching: samplersFor(images, test.images, run.catchSampler),
  };
  const script = scriptOf(test, trial);
  const verdict = judge(script, response);
  const { after, counts, events } = record(run, trial, response, verdict, context);

  const { gapMs, gapJitterMs } = test.timing;
  const { random } = trial.catch ? context.catching : context.real;
  const gap = Math.abs(gapMs - gapJitterMs + 2 * gapJitterMs * random.fraction());
  const due = trial.catch
    ? null
    : catchKindDueAt(after.catchPlan, after.counted, after.everCorrect.includes(true));
  const next =
    after.ignored.inARow >= MOST_IN_A_ROW
      ? { ...after, trial: null, error: `${MOST_IN_A_ROW} trials in a row were ignored` }
      : withNextTrial(after, context, {
          question: trial.question + Number(counts),
          gapMs: gap,
          catch: counts ? due : trial.catch,
        });
  return {
    run: next,
    verdict,
    events: [...responseEvents(script, response, verdict), ...events, ...endEvents(next)],
  };
}

/** Rebuilds a run from its seed and the responses so far, as the player does after a crash. */
export function resumeRun(
  strategy: Strategy,
  test: StimulusTest,
  images: Images,
  seed: number,
  responses: readonly Response[],
): StimulusRun {
  let run = beginRun(strategy, test, images, seed);
  for (const response of responses) run = advanceRun(strategy, run, response).run;
  return run;
}

/** Returns the line by which the log says that a test is over, or no line while it still runs. */
export function endEvents({ trial, error }: Pick<StimulusRun, 'trial' | 'error'>): LogEvent[] {
  if (trial) return [];
  return [error === null ? event('test_finished') : event('error', error)];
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
  if (!next) return { ...run, trial: null, error: 'image not found' };
  const random = randomFrom(run.secondaryRandom);
  const trial: Trial = {
    ...next.choice,
    // Catch trials are numbered along with the real ones, and how many there will be is not known in advance.
    total: catchTrials ? null : next.choice.total,
    condition: conditions?.[next.condition] ?? null,
    ...due,
    secondaryImage: secondary && 1 + evenlyBelow(random, secondary.buttons.length),
  };
  return {
    ...run,
    trial,
    realSampler: real.snapshot(),
    catchSampler: catching.snapshot(),
    secondaryRandom: random.state(),
  };
}

/** Returns a blank in any condition, or an easy trial in a condition that has had a correct answer. */
function catchTrial(
  { test, everCorrect }: StimulusRun,
  kind: CatchKind,
  { strategy, catching }: StepContext,
): NextTrial | null {
  const { procedure, harder = 'lower', conditions } = test;
  const candidates = [...everCorrect.keys()].filter((index) => kind === 'blank' || everCorrect[index]);
  const condition = pickOne(candidates, catching.random) ?? 0;
  const stimulus =
    kind === 'blank'
      ? { level: '', name: '' }
      : catching.of(conditions?.[condition]?.images).sample(strategy.easiest(procedure, harder) ?? '');
  return stimulus && { condition, choice: { stimulus, staircase: null, total: null } };
}
