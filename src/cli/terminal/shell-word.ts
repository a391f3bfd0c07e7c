/** Returns a name or path with any quotes that the shell needs, for a command that a message suggests. */
export function shellWord(word: string): string {
  if (process.platform === 'win32') return /^[\p{L}\p{N}_.:\\/-]+$/u.test(word) ? word : `"${word}"`;
  return /^[\p{L}\p{N}_.:/@+-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
