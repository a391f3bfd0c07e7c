// The problems of a study file and its participant files, each reported once, where it can be mended.
import type { SoundTest } from '../config/shared-tests.js';
import type { Test } from '../model/test.js';
import { placeOf } from '../problem.js';
import type { KeyPath, Place, Problem } from '../problem.js';

/** Checks one test against image sets, wherever the caller keeps those. */
export type TestCheck = (test: Test, place: (keys: KeyPath) => Place) => Promise<Problem[]>;

/** A study file or a participant file, parsed. */
export interface ParsedFile {
  problems: readonly Problem[];
  soundTests: readonly SoundTest[];
}

/**
 * Makes a function to call with each file in turn. It gives the file's problems and those of its tests, less any
 * that it has given before. A fault that comes with a shared test is placed in the study file.
 */
export function fileChecker(check: TestCheck): (file: ParsedFile) => Promise<Problem[]> {
  const reported = new Set<string>();
  const sharedChecked = new Set<SoundTest>();
  /** Thousands of participants may have the same test. */
  const withoutProblems = new Set<string>();

  const ownProblems = async ({ test, place, uses }: SoundTest): Promise<Problem[]> => {
    const key = JSON.stringify([
      uses?.index,
      { ...test, factors: null, schedule: { ...test.schedule, start: null } },
    ]);
    if (withoutProblems.has(key)) return [];
    const all = await check(test, place);
    const inherited = uses && all.length > 0 ? await check({ ...uses.test, name: test.name }, place) : [];
    const own = all.filter(({ message }) => !inherited.some((other) => other.message === message));
    if (own.length === 0) withoutProblems.add(key);
    return own;
  };
  const problemsOf = async (sound: SoundTest): Promise<Problem[]> => {
    const { uses } = sound;
    if (!uses || sharedChecked.has(uses)) return ownProblems(sound);
    sharedChecked.add(uses);
    return [...(await problemsOf(uses)), ...(await ownProblems(sound))];
  };

  return async ({ problems, soundTests }) => {
    const found = [...problems];
    for (const sound of soundTests) found.push(...(await problemsOf(sound)));
    return found.filter((problem) => {
      const key = `${placeOf(problem)} ${problem.message}`;
      return !reported.has(key) && reported.add(key);
    });
  };
}
