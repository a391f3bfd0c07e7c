// Work on a file or a folder that many tests lead to, and that one run need do only once.
import { resolve } from 'node:path';

/** Returns a function that does the work once for each path, however the path is spelt, and each set of other arguments. */
export function oncePerPath<Result, Others extends unknown[] = []>(
  work: (path: string, ...others: Others) => Promise<Result>,
): (path: string, ...others: Others) => Promise<Result> {
  const done = new Map<string, Promise<Result>>();
  return (path, ...others) => {
    const key = JSON.stringify([resolve(path), ...others]);
    const result = done.get(key) ?? work(path, ...others);
    done.set(key, result);
    return result;
  };
}
