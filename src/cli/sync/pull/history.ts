// Brings the history of a study's schedules and factors, so that `summarize` judges visits as `status` does.
import { join } from 'node:path';
import { zoneName } from '../../../engine/calendar.js';
import { mayTakeTests } from '../../../engine/names.js';
import type { ParticipantHistory, ParticipantOverview } from '../../../engine/protocol.js';
import { hasHistory, writeHistory } from '../../../study/logs/history-file.js';
import type { Client } from '../client/client.js';
import { ifSupported } from '../client/supported.js';

/**
 * Fetches the history, and returns a function that saves it. Fetch it before the logs and save it after them, so that it
 * never asks for a visit whose log has yet to be pulled. A study with no schedule and no factor needs none.
 */
export async function prepareHistory(client: Client, study: string): Promise<() => Promise<void>> {
  const folder = join(study, 'logs');
  const pulledAt = new Date().toISOString();
  const participants =
    (await ifSupported(client.get<ParticipantHistory[]>('history'))) ?? (await historyFromOverview(client));
  return async () => {
    if (participants && (hasHistory(folder) || participants.some(hasScheduleOrFactor)))
      await writeHistory(folder, { pulledAt, timeZone: zoneName(null), participants });
  };
}

/** Returns what an older daemon can tell: the schedules of those who have not been removed, but no factors. */
async function historyFromOverview(client: Client): Promise<ParticipantHistory[] | undefined> {
  const overview = await ifSupported(client.get<ParticipantOverview[]>('overview'));
  return overview
    ?.filter(({ name }) => mayTakeTests(name))
    .map(({ name, periods }) => ({ name, periods, removed: false, logs: 0, factors: {}, tests: [] }));
}

function hasScheduleOrFactor({ periods, factors, tests }: ParticipantHistory): boolean {
  return (
    periods.some((period) => period.tests.some(({ schedule }) => schedule)) ||
    [factors, ...tests.map((test) => test.factors)].some((own) => Object.keys(own).length > 0)
  );
}
