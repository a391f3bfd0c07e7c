// Results pool only while a test's settings stay the same, so a push that changes them in mid-study says so.
import type { ValidTest } from '../../../engine/config/shared-tests.js';
import { settingsHash } from '../../../engine/formats/settings-hash.js';
import { nameKey } from '../../../engine/names.js';
import { byNaturalOrder } from '../../../engine/order.js';
import type { Problem } from '../../../engine/problem.js';
import type { ParticipantOverview } from '../../../engine/protocol.js';
import { count, shortList } from '../../../engine/words.js';
import type { Client } from '../client/client.js';
import { ifSupported } from '../remote.js';
import { differs } from './plan.js';
import type { PushPlan } from './plan.js';

interface ChangedTest {
  first: ValidTest;
  logs: number;
  participants: string[];
}

/** Returns a warning for each test, by name, that already has logs and whose settings the push changes. */
export async function settingsWarnings(
  client: Client,
  { touched, sets, remote, studyFile }: PushPlan,
): Promise<Problem[]> {
  if (touched.length === 0) return [];
  const overview = (await ifSupported(client.get<ParticipantOverview[]>('overview'))) ?? [];
  const before = new Map(overview.map(({ name, tests }) => [nameKey(name), tests]));
  const hashes = new Map(
    [...remote.library, ...sets.filter(differs)].map(({ name, hash }) => [nameKey(name), hash]),
  );

  const changed = new Map<string, ChangedTest>();
  for (const { name, validTests } of touched) {
    const seen = new Set<string>();
    for (const valid of validTests) {
      const key = nameKey(valid.test.name);
      const had = (before.get(nameKey(name)) ?? []).filter((test) => nameKey(test.name) === key);
      const logs = had[0]?.logs ?? 0;
      if (logs === 0 || seen.has(key)) continue;
      const settings = settingsHash(valid.test, (set) => hashes.get(nameKey(set)) ?? null);
      if (had.some((test) => test.settings === settings)) continue;
      seen.add(key);
      const entry = changed.get(key) ?? { first: valid, logs: 0, participants: [] };
      entry.logs += logs;
      entry.participants.push(name);
      changed.set(key, entry);
    }
  }
  return [...changed.values()].map(({ first, logs, participants }) => ({
    severity: 'warning',
    code: 'settings-changed',
    ...(first.uses && studyFile && differs(studyFile) ? first.uses : first).place([]),
    message: `This changes the settings of "${first.test.name}", which already has ${count(logs, 'log')}, for ${shortList(participants.sort(byNaturalOrder))}`,
    hint: 'Results from before and after will not be pooled, and the report will mark the change.',
  }));
}
