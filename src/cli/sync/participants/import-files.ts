// Finds the original app's settings in logs, exports of logs, and configuration JSON.
import { readFile, stat } from 'node:fs/promises';
import { decodeText } from '../../../engine/decode-text.js';
import { LIMITS } from '../../../engine/limits.js';
import { fromOriginalKeys } from '../../../engine/log/original/read-keys.js';
import { originalTestOf } from '../../../engine/original/import.js';
import type { OriginalTest } from '../../../engine/original/import.js';
import { messageOf, UserError } from '../../../engine/problem.js';
import { printProblem, readLogFiles } from '../../log-files.js';

/**
 * Returns the settings of every test that is found at these paths. A log that can't be used is reported and left out.
 */
export async function readOriginalTests(paths: readonly string[]): Promise<OriginalTest[]> {
  const tests: OriginalTest[] = [];
  for (const path of paths) {
    const configurations = await readConfigurations(path);
    if (configurations) {
      tests.push(...configurations);
      continue;
    }
    for await (const { log, source } of readLogFiles([path])) {
      // The original app's keys can't describe this test, and would silently give a different one.
      if ((log.provenance?.format ?? 1) > 1) {
        printProblem({
          severity: 'error',
          code: 'newer-settings',
          path: source,
          line: log.firstLine,
          message: "This log's test has settings that the original app has no keys for, so it was left out",
          hint: 'Its YAML is on the daemon: see "psypad participant history" and "psypad study history".',
        });
        continue;
      }
      if (log.settings.method) tests.push(originalTestOf(log));
      if (log.settingsIntact && log.settings.method) continue;
      printProblem({
        severity: log.settings.method ? 'warning' : 'error',
        code: 'damaged-settings',
        path: source,
        line: log.firstLine,
        message: `This log's test_begin is missing or damaged, so ${log.settings.method ? 'settings may be missing' : 'it was left out'}`,
        hint: 'Import another log of the same test, if there is one.',
      });
    }
  }
  return tests;
}

/**
 * Returns the tests in a JSON file of one configuration, a list of them, or the server's `{configurations}`. It returns
 * null for a path that may hold logs instead.
 */
async function readConfigurations(path: string): Promise<OriginalTest[] | null> {
  const stats = await stat(path).catch(() => null);
  if (!stats?.isFile() || stats.size > LIMITS.logBytes) return null;
  const { text, encoding } = decodeText(await readFile(path));
  if (!/^\s*[[{]/.test(text) || /\d\|\w+\|/.test(text)) return null;
  if (encoding === 'windows-1252') {
    const message = 'This file is not UTF-8, so it was read as Windows-1252';
    printProblem({
      severity: 'warning',
      code: 'not-utf-8',
      path,
      message,
      hint: 'Check the names and labels.',
    });
  }
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new UserError(`${path} is not valid JSON: ${messageOf(error)}`, 'Save it from the server again.');
  }
  const tests = [(json as { configurations?: unknown }).configurations ?? json].flat().map(fromOriginalKeys);
  if (tests.length > 0 && tests.every(({ method }) => method)) return tests;
  throw new UserError(
    `${path} is JSON, but not a configuration of the original app`,
    'A configuration says whether it uses a staircase. Give one, a list of them, or a log.',
  );
}
