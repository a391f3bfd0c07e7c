// A running test as a plain value. The player, `simulate` and `verify` all go through `start` and `answer`.
import type { Test } from '../model/test.js';
import type { Images, Stimulus } from '../image-set.js';
import { event } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import { stepsOf } from '../procedures/steps-registry.js';
import { dueAt, firstPlan, planAfter } from './catch-trials.js';
import type { CatchPlan } from './catch-trials.js';
import { dealersFor, firstDealerState } from '../procedures/sampler.js';
import type { DealerState, Dealers } from '../procedures/sampler.js';
import { evenlyBelow, randomFrom } from '../random.js';
import type { RandomState } from '../random.js';
import { judge, responseEvents, responseFor } from './responses.js';
import type { CatchKind, Response, Trial, Verdict } from '../model/trial.js';

export { responseFor };
export type { Response, Trial, Verdict };

/** From Begin to the first onset. */
export const LEAD_IN_MS = 1000;
/** From the stimulus's offset to the secondary task's buttons. */
export const SECONDARY_DELAY_MS = 500;
/** So many ignored trials in a row end the test, and so many repeats in a row end the repeating. */
const MOST_IN_A_ROW = 20;

export interface Run {
  readonly test: Test;
  readonly images: Images;
  /** The trial to show now, or null once the test is over. */
  readonly trial: Trial | null;
  /** Why the test ended early, if it did. */
  readonly error: string | null;
  /** The real trials that have counted so far. */
  readonly counted: number;
  /** One for each condition, or one in all: the procedure's own state, and whether any answer was correct. */
  readonly conditions: readonly { state: unknown; seen: boolean }[];
  readonly dealer: DealerState;
  // Catch trials and the secondary task have random streams of their own, and leave the real trials as they would be.
  readonly catchDealer: DealerState;
  readonly catchPlan: CatchPlan;
  readonly secondaryRandom: RandomState;
  readonly ignored: { total: number; inARow: number };
  readonly repeatsInARow: number;
}

export function start(test: Test, images: Images, seed: number): Run {
  const { procedure, harder = 'lower', conditions = [undefined] } = test;
  const real = dealersFor(images, test.images, firstDealerState(seed));
  const catching = dealersFor(images, test.images, firstDealerState((seed ^ 0x5bd1e995) >>> 0));
  const run: Run = {
    test,
    images,
    trial: null,
    error: null,
    counted: 0,
    conditions: conditions.map((condition) => ({
      state: stepsOf(procedure).begin(procedure, harder, real.of(condition?.images)),
      seen: false,
    })),
    dealer: real.rest(),
    catchPlan: firstPlan(test.catchTrials, catching.random),
    catchDealer: catching.rest(),
    secondaryRandom: randomFrom(~seed >>> 0).state(),
    ignored: { total: 0, inARow: 0 },
    repeatsInARow: 0,
  };
  return withTrial(run, { real, catching }, { question: 1, gapMs: LEAD_IN_MS, catch: null });
}

/** The test after a response to its current trial, and what the log says of it. `run` is left as it was. */
export function answer(run: Run, response: Response): { run: Run; verdict: Verdict; events: LogEvent[] } {
  const { test, images, trial } = run;
  if (!trial) throw new Error('The test is over: there is no trial to answer.');
  const dealers = {
    real: dealersFor(images, test.images, run.dealer),
    catching: dealersFor(images, test.images, run.catchDealer),
  };
  const verdict = judge(test, trial, response);
  const { after, counts, events } = score(run, trial, response, verdict, dealers);

  const { gapMs, gapJitterMs } = test.timing;
  const { random } = trial.catch ? dealers.catching : dealers.real;
  const gap = Math.abs(gapMs - gapJitterMs + 2 * gapJitterMs * random.fraction());
  const anySeen = after.conditions.some(({ seen }) => seen);
  const due = trial.catch ? null : dueAt(after.catchPlan, after.counted, anySeen);
  const next =
    after.ignored.inARow >= MOST_IN_A_ROW
      ? { ...after, trial: null, error: `${MOST_IN_A_ROW} trials in a row were ignored` }
      : withTrial(after, dealers, {
          question: trial.question + Number(counts),
          gapMs: gap,
          catch: counts ? due : trial.catch,
        });
  return {
    run: next,
    verdict,
    events: [...responseEvents(test, response, verdict), ...events, ...endEvents(next)],
  };
}

/** How the log says that a test is over: nothing while it still runs. */
export function endEvents({ trial, error }: Run): LogEvent[] {
  if (trial) return [];
  return [error === null ? event('test_finished') : event('error', error)];
}

/** Rebuilds a test from its seed and the responses so far. */
export function replay(test: Test, images: Images, seed: number, responses: readonly Response[]): Run {
  return responses.reduce((run, response) => answer(run, response).run, start(test, images, seed));
}

/** What may be shown after the current trial, likeliest first, so that a player can decode it ahead. */
export function possibleNextStimuli(run: Run): Stimulus[] {
  const { test, trial } = run;
  if (!trial) return [];
  const verdicts: Verdict[] = test.secondary ? ['correct', 'incorrect', 'ignored'] : ['correct', 'incorrect'];
  const responses = verdicts.map((verdict) => responseFor(test, trial, verdict));
  if (test.repeatInexact) responses.push({ kind: 'timeout', inexact: true });
  return responses.flatMap((response) => {
    const next = answer(run, response).run.trial;
    return next && next.catch !== 'blank' ? next.stimulus : [];
  });
}

/** How far the test has come, from 0 to 1. It never falls. */
export function progressOf({ test, conditions }: Run): number {
  return (
    conditions.reduce((sum, { state }) => sum + stepsOf(test.procedure).done(state), 0) / conditions.length
  );
}

interface Streams {
  real: Dealers;
  catching: Dealers;
}

/** What a response does to the test. A trial that doesn't count is asked again. */
function score(run: Run, trial: Trial, response: Response, verdict: Verdict, dealers: Streams) {
  const { test } = run;
  const steps = stepsOf(test.procedure);
  const index = trial.condition ? (test.conditions?.indexOf(trial.condition) ?? 0) : 0;
  const { state, seen } = run.conditions[index] as Run['conditions'][number];
  const setAside = (fresh: boolean) => {
    if (trial.catch || !steps.setAside) return run.conditions;
    const dealer = fresh ? dealers.real.of(trial.condition?.images) : null;
    return run.conditions.with(index, { state: steps.setAside(state, dealer), seen });
  };

  if (verdict === 'ignored') {
    const ignored = { total: run.ignored.total + 1, inARow: run.ignored.inARow + 1 };
    const after: Run = { ...run, conditions: setAside(false), ignored };
    return { after, counts: false, events: [event('ignored_response', ignored.total)] };
  }
  const ignored = { ...run.ignored, inARow: 0 };
  const repeating = test.repeatInexact === true && run.repeatsInARow < MOST_IN_A_ROW;
  if (repeating && response.inexact && trial.catch !== 'blank') {
    const after: Run = { ...run, conditions: setAside(true), ignored, repeatsInARow: run.repeatsInARow + 1 };
    const stopped = after.repeatsInARow === MOST_IN_A_ROW ? [event('repeats_stopped')] : [];
    return { after, counts: false, events: [event('trial_repeated'), ...stopped] };
  }
  const taken: Run = { ...run, ignored, repeatsInARow: repeating ? 0 : run.repeatsInARow };
  if (trial.catch && test.catchTrials) {
    const catchPlan = planAfter(
      run.catchPlan,
      test.catchTrials,
      trial.catch,
      run.counted,
      dealers.catching.random,
    );
    return { after: { ...taken, catchPlan }, counts: true, events: [] };
  }
  const updated = steps.update(state, trial, verdict === 'correct');
  const conditions = run.conditions.with(index, {
    state: updated.state,
    seen: seen || verdict === 'correct',
  });
  // After a timeout the original logs a reversal but no limit hit, and labs' scripts count on that.
  const marks = updated.marks.filter((mark) => verdict !== 'timeout' || mark === 'reversal');
  return {
    after: { ...taken, conditions, counted: run.counted + 1 },
    counts: true,
    events: marks.map((mark) => event(mark)),
  };
}

function withTrial(run: Run, dealers: Streams, due: Pick<Trial, 'question' | 'gapMs' | 'catch'>): Run {
  const { procedure, secondary } = run.test;
  const running = indexesWhere(run, ({ state }) => stepsOf(procedure).done(state) < 1);
  if (running.length === 0) return { ...run, trial: null };
  const chosen = due.catch
    ? catchTrial(run, due.catch, dealers.catching)
    : realTrial(run, running, dealers.real);
  if (!chosen) return { ...run, trial: null, error: 'image not found' };
  const random = randomFrom(run.secondaryRandom);
  const secondaryImage = secondary && 1 + evenlyBelow(random, secondary.buttons.length);
  return {
    ...run,
    trial: { ...chosen, ...due, secondaryImage },
    dealer: dealers.real.rest(),
    catchDealer: dealers.catching.rest(),
    secondaryRandom: random.state(),
  };
}

type Chosen = Pick<Trial, 'stimulus' | 'staircase' | 'total' | 'condition'> | null;

function realTrial({ test, conditions }: Run, running: readonly number[], dealers: Dealers): Chosen {
  const index = oneOf(running, dealers);
  const condition = test.conditions?.[index] ?? null;
  const choice = stepsOf(test.procedure).choose(conditions[index]?.state, dealers.of(condition?.images));
  if (!choice) return null;
  const total = choice.total === null || test.catchTrials ? null : choice.total * conditions.length;
  return { ...choice, total, condition };
}

function catchTrial(run: Run, kind: CatchKind, dealers: Dealers): Chosen {
  const { procedure, harder = 'lower', conditions } = run.test;
  const index = oneOf(
    indexesWhere(run, ({ seen }) => seen || kind === 'blank'),
    dealers,
  );
  const condition = conditions?.[index] ?? null;
  const stimulus =
    kind === 'blank'
      ? { level: '', name: '' }
      : dealers.of(condition?.images).deal(stepsOf(procedure).easiest(procedure, harder) ?? '');
  return stimulus && { stimulus, staircase: null, total: null, condition };
}

function indexesWhere(
  { conditions }: Run,
  wanted: (condition: Run['conditions'][number]) => boolean,
): number[] {
  return conditions.flatMap((condition, index) => (wanted(condition) ? index : []));
}

/** A choice of one costs no draw. */
function oneOf(indexes: readonly number[], { random }: Dealers): number {
  return indexes[indexes.length > 1 ? evenlyBelow(random, indexes.length) : 0] ?? 0;
}
