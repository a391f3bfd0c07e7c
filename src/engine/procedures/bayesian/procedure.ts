// What procedures on a grid share beside their steps: their levels, their estimate and their wording.
import type { GridSettings } from '../../model/procedure-settings.js';
import { errorAt } from '../../problem.js';
import { randomFrom } from '../../random.js';
import type { Harder } from '../../scale.js';
import { figure } from '../../statistics.js';
import { count, shortList } from '../../words.js';
import { describeDrawnLevels, firstSkippedLevel, widerRangeProblems } from '../drawn-levels.js';
import { similarFolder, wholeNumbersHint } from '../level-folders.js';
import { NO_ESTIMATE } from '../procedure.js';
import type { CountedTrial, RangeEnd, Procedure } from '../procedure.js';
import type { Sampler } from '../sampler.js';
import type { Steps } from '../steps.js';
import { judgeRange, levelOfEnd } from './bounds.js';
import type { Belief } from './grid.js';

const ANY_LEVEL: Sampler = { random: randomFrom(0), sample: (level) => ({ level, name: '' }) };

type GridProcedureParts<Settings> = Omit<
  Procedure<Settings>,
  'keys' | 'settings' | 'logged' | 'strategy' | 'outline'
>;

/** Returns the 95% interval of a threshold, which never leaves the range. */
function intervalOf({ mean, sd }: Belief, { min, max }: GridSettings): [low: number, high: number] {
  return [Math.max(mean - 1.96 * sd, min), Math.min(mean + 1.96 * sd, max)];
}

/**
 * Returns the parts that are the same in every procedure on a grid. `key` is its key in a test, and `limitOf` says
 * whether a finished state ended at a limit.
 */
export function gridProcedure<Settings extends GridSettings, State extends { belief: Belief }>(
  key: string,
  steps: Steps<Settings, State>,
  limitOf: (state: State) => RangeEnd | null = () => null,
): GridProcedureParts<Settings> {
  const after = (state: State, level: string, correct: boolean) =>
    steps.update(state, { stimulus: { level, name: '' }, staircase: null, total: null }, correct).state;

  /** The state before the first trial and after each, for as long as the trials are ones that it could have had. */
  function statesOf(settings: Settings, trials: readonly CountedTrial[], harder: Harder): State[] {
    let state = steps.begin(settings, harder, ANY_LEVEL);
    const states = [state];
    for (const { level, verdict } of trials) {
      if (steps.done(state) === 1 || !/^-?\d+$/.test(level) || !steps.mayShow(settings, level)) break;
      states.push((state = after(state, level, verdict === 'correct')));
    }
    return states;
  }

  /** A procedure that has a fixed number of trials shows by its count whether a lost trial was one of its own. */
  function hasFixedLength(settings: Settings, harder: Harder): boolean {
    return typeof steps.choose(steps.begin(settings, harder, ANY_LEVEL), ANY_LEVEL)?.total === 'number';
  }

  return {
    adaptive: true,
    needsFit: false,
    sampleLevel: ({ min, max, prior }) => String(Math.round(prior?.mean ?? (min + max) / 2)),

    checkLevels(settings, { harder = 'lower' }, folders) {
      const { min, max } = settings;
      const all = Array.from({ length: max - min + 1 }, (_, index) => String(min + index));
      const missing = all.filter((level) => !folders.levels.has(level));
      const problems = [];
      if (missing[0] !== undefined) {
        const twin = similarFolder(folders, missing[0]);
        const message = `can reach every level from ${min} to ${max}, but ${folders.label} lacks ${count(missing.length, 'level')}: ${shortList(missing)}`;
        const hint = twin
          ? `Rename the folder ${twin} to ${missing[0]}: levels are plain whole numbers.`
          : wholeNumbersHint(folders);
        problems.push(
          errorAt('missing-level', [key], message, hint ?? 'Add the folders, or change min and max.'),
        );
      }
      if (steps.done(steps.begin(settings, harder, ANY_LEVEL)) === 1) {
        problems.push(
          errorAt(
            'no-trials',
            [key],
            'would stop before its first trial',
            'Lower stopSd, or widen the prior or the range.',
          ),
        );
      }
      return { levels: all.filter((level) => folders.levels.has(level)), problems };
    },

    rangesIn: (typed) => (key in typed ? [[key]] : []),

    checkDrawnLevels(settings, _test, recipe) {
      const wider = widerRangeProblems(settings, recipe, [key]);
      const skipped = firstSkippedLevel(settings, recipe);
      if (wider.length > 0 || skipped === undefined) return wider;
      const message = `can show every level from ${settings.min} to ${settings.max}, but the recipe "${recipe.name}" skips level ${skipped}`;
      const hint = `It draws ${describeDrawnLevels(recipe)}. Give it levels that are 1 apart, with a scale for their values, or use mocs.`;
      return [errorAt('recipe-levels', [key], message, hint)];
    },

    estimate(settings, trials, { harder, finished, hasHoles }) {
      const states = statesOf(settings, trials, harder);
      const last = states.at(-1) as State;
      if (states.length <= trials.length || (hasHoles && !hasFixedLength(settings, harder)))
        return { ...NO_ESTIMATE, status: 'damaged' };
      if (steps.done(last) < 1) return { ...NO_ESTIMATE, status: finished ? 'damaged' : 'cut-short' };
      const { mean, sd } = last.belief;
      const posterior = { ...NO_ESTIMATE, threshold: mean, sd };
      const { bound: beyond, nearLimit } = judgeRange(settings, harder, trials, last.belief);
      const bound = beyond ?? limitOf(last);
      if (bound)
        return { ...posterior, status: 'limit', bound, boundLevel: levelOfEnd(settings, harder, bound) };
      return {
        ...posterior,
        ci95: intervalOf(last.belief, settings),
        status: 'complete',
        nearLimit,
      };
    },

    describe(estimate, show, task) {
      const { sd, status, bound } = estimate;
      const why = status === 'damaged' ? 'part of the log is lost' : 'the test was cut short';
      const end = task === 'compare' ? 'last' : bound === 'floor' ? 'hardest' : 'easiest';
      const how = bound
        ? `only a bound: the answers point past its ${end} level`
        : `posterior mean, SD ${figure(Number(sd?.toPrecision(3)))} levels`;
      return [{ name: null, details: [], threshold: show(estimate, how) ?? `none, as ${why}` }];
    },

    tracks: (settings, trials, harder) => [
      statesOf(settings, trials, harder)
        .slice(1)
        .map(({ belief }, index) => {
          const { level, verdict } = trials[index] as CountedTrial;
          const ci95 = intervalOf(belief, settings);
          return { level: Number(level), verdict, reversal: false, mean: belief.mean, ci95 };
        }),
    ],

    aims: () => [],
    guess: ({ guess, symmetric }) => (symmetric ? null : guess),

    checkTrials(settings, trials, harder, finished) {
      let state = steps.begin(settings, harder, ANY_LEVEL);
      for (const trial of trials) {
        if (steps.done(state) === 1)
          return { trial, at: 'next_question', message: 'It should have ended before this trial' };
        const due = steps.choose(state, ANY_LEVEL)?.stimulus.level ?? '';
        if ((trial.level ?? due) !== due)
          return {
            trial,
            at: 'presented_image',
            message: `The level should be ${due}, not ${trial.level ?? ''}`,
          };
        if (trial.correct !== null) state = after(state, due, trial.correct);
      }
      if (!finished || steps.done(state) === 1) return null;
      return { trial: null, at: 'test_finished', message: 'The test finishes here, but should go on' };
    },
  };
}
