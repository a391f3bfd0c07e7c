// Chooses participants by name or wildcard, and their tests by name or position.
import { nameKey } from '../../../engine/names.js';
import { UserError } from '../../../engine/problem.js';
import type { ParticipantRecord } from '../../../engine/protocol.js';
import { closest } from '../../../engine/words.js';
import { hasWildcard, matchesName } from '../../../study/wildcards.js';
import type { Client } from '../client/client.js';
import { fetchParticipant, inBatches, listParticipants } from '../remote.js';

/** Fetches every participant who matches one of the patterns. It throws if any pattern matches nobody. */
export async function selectParticipants(client: Client, patterns: string[]): Promise<ParticipantRecord[]> {
  const names = [...(await listParticipants(client)).values()].map(({ name }) => name);
  const chosen = patterns.flatMap((pattern) => {
    const found = names.filter((name) => matchesName(pattern, name));
    if (found.length > 0) return found;
    const meant = hasWildcard(pattern) ? undefined : closest(pattern, names);
    throw new UserError(
      hasWildcard(pattern) ? `No participant matches "${pattern}"` : `There is no participant "${pattern}"`,
      meant ? `Did you mean "${meant}"?` : 'See who there is with: psypad participant list',
    );
  });
  return inBatches([...new Set(chosen)], (name) => fetchParticipant(client, name));
}

/**
 * Returns the index of the test with this name, or else at this position from 1, or null if there is none. It throws if
 * several tests have the name.
 */
export function findTest({ name, config }: ParticipantRecord, typed: string): number | null {
  const named = testsNamed(config.tests, typed);
  if (named.length > 1) {
    const positions = named.map((index) => index + 1).join(' or ');
    throw new UserError(
      `${name} has ${named.length} tests called "${typed}"`,
      `Give its position: ${positions}.`,
    );
  }
  const position = /^\d+$/.test(typed) ? Number(typed) : 0;
  return named[0] ?? (config.tests[position - 1] ? position - 1 : null);
}

/** Returns the indexes of all the tests that have this name, compared by `nameKey`. */
export function testsNamed(tests: readonly { name: string }[], wanted: string): number[] {
  return [...tests.entries()]
    .filter(([, { name }]) => nameKey(name) === nameKey(wanted))
    .map(([index]) => index);
}

/** Returns the error for a test that none of these participants has, with the closest name as its hint. */
export function noSuchTest(records: readonly ParticipantRecord[], typed: string): UserError {
  const [only] = records.length === 1 ? records : [];
  const names = [...new Set(records.flatMap(({ config }) => config.tests.map(({ name }) => name)))];
  const meant = closest(typed, names);
  const all =
    names.length > 0 ? `The tests are: ${names.slice(0, 20).join(', ')}.` : 'There are no tests yet.';
  return new UserError(
    only
      ? `${only.name} has no test "${typed}"`
      : `None of those ${records.length} participants has a test "${typed}"`,
    meant ? `Did you mean "${meant}"?` : all,
  );
}
