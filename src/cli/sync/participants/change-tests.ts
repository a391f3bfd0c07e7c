// The rules of `psypad test`. They work out the new text of each participant's file, and send nothing.
import { addTest, copyTest, getKey, removeKey, replaceTest, setKey } from '../../../engine/config/edit.js';
import type { ParsedStudy } from '../../../engine/config/study-file.js';

import { nameKey } from '../../../engine/names.js';
import { UserError } from '../../../engine/problem.js';
import type { ParticipantRecord } from '../../../engine/protocol.js';
import type { Client } from '../client/client.js';
import { fetchParticipant, fetchStudy } from '../remote.js';
import { findTest, noSuchTest, selectParticipants, testsNamed } from './select.js';

export interface TestChange {
  record: ParticipantRecord;
  /** Null if this participant has no such test. */
  test: string | null;
  text: string;
  /** What happened, in the word that is reported, such as `disabled`. */
  action: string;
}

export type TestEditFunction = (
  record: ParticipantRecord,
  index: number,
  study: ParsedStudy | null,
) => string;

/**
 * Returns the file's text with one test enabled or disabled. If the test uses a shared test that already has this
 * value, the key is removed instead.
 */
export function withEnabled(
  text: string,
  index: number,
  enabled: boolean,
  study: ParsedStudy | null,
): string {
  const use = getKey(text, ['tests', index, 'use']);
  const path = ['tests', index, 'enabled'];
  const shared = typeof use === 'string' ? study?.shared?.tests.get(nameKey(use))?.valid : null;
  return shared?.test.enabled === enabled ? removeKey(text, path) : setKey(text, path, enabled);
}

/**
 * Applies `change` to one test of each participant who matches the pattern, and returns the new texts. Those who lack
 * the test are skipped, but it throws if they all lack it.
 */
export async function changeEach(
  client: Client,
  pattern: string,
  test: string,
  action: string,
  change: TestEditFunction,
): Promise<TestChange[]> {
  const records = await selectParticipants(client, [pattern]);
  const study = await fetchStudy(client);
  const changes = records.map((record): TestChange => {
    const index = findTest(record, test);
    if (index === null) return { record, test: null, text: record.text, action: 'skipped' };
    const text = change(record, index, study ?? null);
    const name = record.config.tests[index]?.name ?? test;
    return { record, test: name, text, action: text === record.text ? 'unchanged' : action };
  });
  if (changes.every((one) => one.test === null)) throw noSuchTest(records, test);
  return changes;
}

export interface TestCopyOptions {
  name?: string;
  practice?: boolean;
  /** The test to replace. True replaces a test that has the copy's own name, where there is one. */
  replace?: string | boolean;
  position?: number;
}

/**
 * Copies a test of the participant `from` into the file of everyone who matches a pattern, and returns the new texts.
 */
export async function copyToEach(
  client: Client,
  from: string,
  test: string,
  patterns: string[],
  options: TestCopyOptions,
): Promise<TestChange[]> {
  const source = await fetchParticipant(client, from);
  const index = findTest(source, test);
  if (index === null) throw noSuchTest([source], test);
  const name = options.name ?? source.config.tests[index]?.name ?? test;
  let copy = copyTest(source.text, index);
  if (options.name !== undefined) copy = setKey(copy, ['name'], name);
  if (options.practice) copy = setKey(copy, ['practice'], true);

  // A wildcard doesn't give the source a second copy of its own test, unless the copy has a new name.
  const toSource = options.name !== undefined || patterns.some((typed) => nameKey(typed) === nameKey(from));
  const targets = (await selectParticipants(client, patterns)).filter(
    (one) => toSource || one.name !== source.name,
  );
  if (targets.length === 0)
    throw new UserError(`Only ${source.name} matches`, 'Name someone to copy the test to.');

  return targets.map((record): TestChange => {
    const old = testToReplace(record, name, options.replace);
    if (old === null) {
      const text = addTest(record.text, copy, (options.position ?? Infinity) - 1);
      return { record, test: name, text, action: 'added' };
    }
    const text = replaceTest(record.text, old, copy);
    return { record, test: name, text, action: text === record.text ? 'unchanged' : 'replaced' };
  });
}

function testToReplace(
  record: ParticipantRecord,
  name: string,
  replace: TestCopyOptions['replace'],
): number | null {
  if (typeof replace !== 'string')
    return replace && testsNamed(record.config.tests, name).length > 0 ? findTest(record, name) : null;
  const index = findTest(record, replace);
  if (index === null) throw noSuchTest([record], replace);
  return index;
}
