// A push that changes a test's settings, schedule or name in mid-study parts its results in two, and so it says so.
import { findRecipe } from '../../../daemon/rules/recipes.js';
import { dateIn } from '../../../engine/calendar.js';
import type { ValidTest } from '../../../engine/config/shared-tests.js';
import { settingsHash } from '../../../engine/formats/settings-hash.js';
import { recipesNamedBy } from '../../../engine/model/picture-sources.js';
import type { Test } from '../../../engine/model/test.js';
import { nameKey } from '../../../engine/names.js';
import { byNaturalOrder } from '../../../engine/order.js';
import type { Problem } from '../../../engine/problem.js';
import type { ParticipantOverview } from '../../../engine/protocol.js';
import { haveSameNumbering, visitOnOrAfter } from '../../../engine/schedule.js';
import { sum } from '../../../engine/statistics.js';
import { count, shortList } from '../../../engine/words.js';
import type { ParticipantFile } from '../../../study/participant-file.js';
import type { Client } from '../client/client.js';
import { ifSupported } from '../client/supported.js';
import { differs } from './action.js';
import type { PlannedFacts } from './plan-recipes.js';
import type { PushPlan } from './plan-types.js';

/** One change to one participant's test. Those that are worded alike make one warning. */
interface MidStudyChange {
  code: 'settings-changed' | 'schedule-changed' | 'test-renamed';
  /** The start of the message, which ends with the name of the test that has the logs. */
  what: string;
  hint: string;
  valid: ValidTest;
  participant: string;
  logs: number;
  /** The place of the participant's `start`, or of the test's recipe, if that is what changed. */
  place?: Pick<Problem, 'path' | 'line' | 'column'>;
}

/** Tells whether a change to this fact of a recipe changes `settings`. A new calibration or screen alters only others. */
function isOfDesign(fact: string): boolean {
  return ['design', 'scale', 'labels', 'harder'].includes(fact);
}

/** Returns a warning for each test that is under way, and whose settings, schedule or name the push changes. */
export async function midStudyWarnings(
  client: Client,
  { touched, sets, recipes, remote, studyFile }: PushPlan,
): Promise<Problem[]> {
  if (touched.length === 0) return [];
  const overview = (await ifSupported(client.get<ParticipantOverview[]>('overview'))) ?? [];
  const onDaemon = new Map(overview.map((participant) => [nameKey(participant.name), participant]));
  const hashes = new Map(
    [...remote.library, ...sets.filter(differs)].map(({ name, hash }) => [nameKey(name), hash]),
  );
  const settingsOf = (test: Test) => settingsHash(test, (set) => hashes.get(nameKey(set)) ?? null);
  const changedRecipes = recipes.filter((recipe) => differs(recipe) && recipe.changed.some(isOfDesign));
  const today = dateIn(Date.now(), null);

  const alike = new Map<string, [MidStudyChange, ...MidStudyChange[]]>();
  for (const file of touched.toSorted((a, b) => byNaturalOrder(a.name, b.name))) {
    const before = onDaemon.get(nameKey(file.name));
    if (!before) continue;
    for (const change of [
      ...settingsChanges(file, before, settingsOf, changedRecipes),
      ...scheduleChanges(file, before, today),
      ...renamings(file, before, settingsOf),
    ]) {
      const others = alike.get(change.what);
      if (!others) alike.set(change.what, [change]);
      else if (others.at(-1)?.participant !== file.name) others.push(change);
    }
  }
  return [...alike.values()].map((changes) => {
    const [{ code, what, hint, valid, place }] = changes;
    const logs = count(sum(changes.map((change) => change.logs)), 'log');
    return {
      severity: 'warning',
      code,
      ...(place ?? (valid.uses && studyFile && differs(studyFile) ? valid.uses : valid).place([])),
      message: `${what}, which already has ${logs}, for ${shortList(changes.map(({ participant }) => participant))}`,
      hint,
    };
  });
}

function settingsChanges(
  { name: participant, validTests }: ParticipantFile,
  before: ParticipantOverview,
  settingsOf: (test: Test) => string,
  changedRecipes: readonly PlannedFacts[],
): MidStudyChange[] {
  const hint = 'Results from before and after will not be pooled, and the report will mark the change.';
  return validTests.flatMap((valid) => {
    const had = before.tests.filter(({ name }) => nameKey(name) === nameKey(valid.test.name));
    const logs = had[0]?.logs ?? 0;
    if (logs === 0 || had.some(({ settings }) => settings === settingsOf(valid.test))) return [];
    const what = `This changes the settings of "${valid.test.name}"`;
    const [recipe] = recipesNamedBy(valid.test).flatMap(({ name }) => findRecipe(changedRecipes, name) ?? []);
    const place = recipe && { path: recipe.path };
    return { code: 'settings-changed', what, hint, valid, participant, logs, place };
  });
}

/** Returns the changes that give the visits other numbers or days. A new `window` or count of `visits` does neither. */
function scheduleChanges(
  { name: participant, validTests, locate }: ParticipantFile,
  before: ParticipantOverview,
  today: string,
): MidStudyChange[] {
  return validTests.flatMap((valid) => {
    const { name, schedule, enabled } = valid.test;
    const had = before.periods.at(-1)?.tests.find((test) => test.name === name && test.enabled)?.schedule;
    const logs = before.tests.find((test) => test.name === name)?.logs ?? 0;
    if (!enabled || !schedule || !had || (logs === 0 && had.start >= today)) return [];
    if (haveSameNumbering(had, schedule)) return [];
    const next = visitOnOrAfter(schedule, today);
    const ahead = next ? `goes on with visit ${next.number}, from ${next.opens}` : 'has no visit left';
    return {
      code: 'schedule-changed',
      what: `This numbers afresh the visits of "${name}"`,
      hint: `Visits count from start, so ${participant} ${ahead}. Past visits keep their numbers, and are never merged with new ones.`,
      valid,
      participant,
      logs,
      ...(had.start !== schedule.start && { place: locate(['start']) }),
    };
  });
}

/** Returns the new tests that have the settings of one which has logs, and which the push takes away. */
function renamings(
  { name: participant, validTests }: ParticipantFile,
  before: ParticipantOverview,
  settingsOf: (test: Test) => string,
): MidStudyChange[] {
  const gone = before.tests.filter(({ name }) => !validTests.some(({ test }) => test.name === name));
  if (gone.length === 0) return [];
  const hint =
    'Results and visits go by name, so these count as two tests, and an open visit is offered again. To change only what participants read, give it a title.';
  const changes: MidStudyChange[] = [];
  for (const valid of validTests) {
    if (before.tests.some(({ name }) => name === valid.test.name)) continue;
    const index = gone.findIndex(({ settings }) => settings === settingsOf(valid.test));
    const [old] = index < 0 ? [] : gone.splice(index, 1);
    if (!old?.logs) continue;
    const what = `"${valid.test.name}" takes the place of "${old.name}"`;
    changes.push({ code: 'test-renamed', what, hint, valid, participant, logs: old.logs });
  }
  return changes;
}
