// Every level that a staircase can present, found by playing the real rule against every useful run of answers.
import type { StaircaseRule } from '../../model/procedure-settings.js';
import { wordsFor } from '../../model/task-words.js';
import type { TaskKind } from '../../model/task.js';
import type { Harder } from '../../scale.js';
import { beginStaircase, stepStaircase } from './steps.js';
import type { Staircase } from './steps.js';

/** The answers that led to a state, latest first. */
export type AnswerPath = { correct: boolean; before: AnswerPath } | null;

/**
 * Yields each state that a staircase can be in after a move, by its shortest route, nearest first. Between them
 * they hold every level that it can present. `spend` is called for each answer tried, and false stops the search.
 *
 * Two kinds of state are passed over, because they lead nowhere new or sooner: one that breaks off a run of answers
 * before it moves the staircase, and one that was reached before with no more floor and ceiling hits.
 */
export function* reachableStates(
  rule: StaircaseRule,
  harder: Harder = 'lower',
  spend: () => boolean = () => true,
): Generator<{ level: number; route: AnswerPath }> {
  const visited = new Map<string, Staircase[]>();
  const isNew = (state: Staircase) => {
    const key = `${state.level} ${state.reversals} ${state.lastMove ?? ''}`;
    const earlier = visited.get(key) ?? [];
    if (earlier.some((old) => old.floorHits <= state.floorHits && old.ceilingHits <= state.ceilingHits)) {
      return false;
    }
    visited.set(key, [...earlier, state]);
    return true;
  };

  yield { level: rule.start, route: null };
  let frontier: { state: Staircase; route: AnswerPath }[] = [
    { state: beginStaircase(rule, harder), route: null },
  ];
  while (frontier.length > 0) {
    const next: typeof frontier = [];
    for (const { state: from, route: before } of frontier) {
      for (const correct of from.run.length > 0 ? [from.run.correct] : [true, false]) {
        if (!spend()) return;
        const state = stepStaircase(from, correct).staircase;
        const moved = state.run.length === 0;
        if (state.finished || (moved && !isNew(state))) continue;
        const route = { correct, before };
        next.push({ state, route });
        if (moved) yield { level: state.level, route };
      }
    }
    frontier = next;
  }
}

/** Returns a path of answers in words, such as "correct, correct, wrong". A long run is shortened to "12 correct". */
export function describeAnswers(route: AnswerPath, task?: TaskKind): string {
  const { correct, wrong } = wordsFor({ task });
  const runs: { word: string; length: number }[] = [];
  for (let step = route; step; step = step.before) {
    const word = step.correct ? correct : wrong;
    const last = runs.at(-1);
    if (last?.word === word) last.length++;
    else runs.push({ word, length: 1 });
  }
  return runs
    .reverse()
    .flatMap(({ word, length }) => (length > 4 ? `${length} ${word}` : Array<string>(length).fill(word)))
    .join(', ');
}
