/** Returns why a file could not be read, as part of a `Problem`. An error that is not the system's is thrown again. */
export function describeReadError(
  what: string,
  error: unknown,
): { code: 'not-found' | 'unreadable'; message: string; hint: string } {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (!syscall) throw error;
  return ['ENOENT', 'ENOTDIR'].includes(code)
    ? { code: 'not-found', message: `${what} does not exist`, hint: 'Check the path.' }
    : {
        code: 'unreadable',
        message: `${what} can't be read (${code})`,
        hint: 'Check that it is a file, and its permissions.',
      };
}
