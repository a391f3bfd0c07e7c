// Whether a test can ask for a level that its image set lacks.
import type { MocsSettings, StaircaseRule } from '../config/types.js';
import { nameKey } from '../names.js';
import { levelValue, sortLevels } from '../order.js';
import { count, shortList } from '../words.js';
import { describeRoute, reachableStates } from './reachable-levels.js';
import type { Route } from './reachable-levels.js';
import { error } from './test-fault.js';
import type { TestFault, TestWithImages } from './test-fault.js';

/** Missing levels past this many share one problem. */
const OWN_PROBLEMS = 10;
const MOST_MISSING = 200;
/** A staircase of 1,000 levels and 20 reversals takes under a fifth of this. */
const MOST_ANSWERS_TRIED = 1_000_000;

export interface LevelUse {
  /** The levels of the set that the test can present. */
  levels: string[];
  faults: TestFault[];
}

export function checkLevels(subject: TestWithImages): LevelUse {
  const { procedure } = subject.test;
  return procedure.method === 'mocs'
    ? checkMocs(subject, procedure)
    : checkStaircases(subject, procedure.staircases);
}

function checkMocs(subject: TestWithImages, settings: MocsSettings): LevelUse {
  const { catalogue, setLabel } = subject;
  const asked = sortLevels(settings.levels.map(({ level }) => level));
  const missing = asked.filter((level) => !catalogue.levels.has(level));
  const hint = `Its levels are ${shortList(sortLevels(catalogue.levels.keys()))}. Add the folder, or change levels.`;
  const faults = missing.slice(0, OWN_PROBLEMS).map((level) => {
    const twin = lookalike(subject, level);
    const message = `has trials at level ${level}, but ${setLabel} has no folder ${level}`;
    const advice = twin ? `Did you mean "${twin}"? A level is spelt exactly as its folder is.` : hint;
    return error('missing-level', ['mocs', 'levels', level], message, advice);
  });
  const rest = missing.slice(OWN_PROBLEMS);
  if (rest.length > 0) {
    const message = `has trials at ${count(rest.length, 'more level')} that ${setLabel} lacks: ${shortList(rest)}`;
    faults.push(error('missing-level', ['mocs', 'levels'], message, hint));
  }
  return { levels: asked.filter((level) => catalogue.levels.has(level)), faults };
}

interface Gap {
  level: string;
  staircase: number;
  start: number;
  route: Route;
}

function checkStaircases(subject: TestWithImages, rules: readonly StaircaseRule[]): LevelUse {
  const levels = new Set<string>();
  const gaps = new Map<string, Gap>();
  let tried = 0;
  const spend = () => ++tried <= MOST_ANSWERS_TRIED && gaps.size < MOST_MISSING;
  rules.forEach((rule, staircase) => {
    const seen = new Set<number>();
    for (const { level: value, route } of reachableStates(rule, spend)) {
      const level = String(value);
      if (subject.catalogue.levels.has(level)) levels.add(level);
      else if (!gaps.has(level)) gaps.set(level, { level, staircase, start: rule.start, route });
      if (seen.add(value).size === rule.max - rule.min + 1) break;
    }
  });
  const faults = describeGaps(subject, [...gaps.values()]);
  if (tried > MOST_ANSWERS_TRIED) {
    const message = `has staircases too long to check, past the limit of ${count(MOST_ANSWERS_TRIED, 'state')}`;
    faults.push(
      error('staircase-too-long', ['staircases'], message, 'Use fewer steps, levels or staircases.'),
    );
  }
  return { levels: [...levels], faults };
}

function describeGaps(subject: TestWithImages, gaps: readonly Gap[]): TestFault[] {
  const { setLabel } = subject;
  const faults = gaps.slice(0, OWN_PROBLEMS).map(({ level, staircase, start, route }) => {
    const how = route
      ? `It gets there from ${start} after the answers: ${describeRoute(route)}.`
      : 'It starts there.';
    const twin = lookalike(subject, level);
    const remedy = twin
      ? `Rename the folder ${twin} to ${level}: staircases use plain whole numbers.`
      : `Add the folder, or change ${route ? 'steps' : 'start'}.`;
    const message = `can reach level ${level}, but ${setLabel} has no folder ${level}`;
    return error('missing-level', ['staircases', staircase], message, `${how} ${remedy}`);
  });
  const rest = gaps.slice(OWN_PROBLEMS);
  if (rest.length === 0) return faults;
  const howMany = `${gaps.length >= MOST_MISSING ? 'at least ' : ''}${count(rest.length, 'more level')}`;
  const lines = rest.map(({ level, start, route }) =>
    route ? `  ${level}, from ${start} after: ${describeRoute(route)}` : `  ${level}, where it starts`,
  );
  const hint = ['Add the folders, or change min, max and steps.', ...lines].join('\n');
  return [
    ...faults,
    error('missing-level', ['staircases'], `can reach ${howMany} that ${setLabel} lacks`, hint),
  ];
}

/** A folder that a person would take for this level: `05` for 5, `Low` for low. */
function lookalike({ catalogue }: TestWithImages, level: string): string | undefined {
  const key = (name: string) => levelValue(name) ?? nameKey(name);
  return [...catalogue.levels.keys()].find((folder) => key(folder) === key(level));
}
