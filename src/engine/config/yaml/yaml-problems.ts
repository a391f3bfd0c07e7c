// The problems of a YAML text. Each is placed by its offset, which `readSource` turns into a line and a column.
import type { AtOffset, Problem } from '../../problem.js';

/** Carries a problem that stops the reading of a YAML text, so that nothing more can be said of it. */
export class UnreadableYamlError extends Error {
  constructor(readonly problem: Problem<AtOffset>) {
    super(problem.message);
  }
}

/** Returns the error for text that is not valid YAML. */
export function syntaxProblem(offset: number, message: string, hint: string): Problem<AtOffset> {
  return { severity: 'error', code: 'yaml-syntax', offset, message, hint };
}

/** Returns the error to throw at a limit on a file's size. `limit` gives the limit in words, such as "10 lines". */
export function overLimitError(offset: number, limit: string): UnreadableYamlError {
  const hint = 'Check that it is the right file.';
  const message = `This is over the limit of ${limit}`;
  return new UnreadableYamlError({ severity: 'error', code: 'yaml-too-large', offset, message, hint });
}
