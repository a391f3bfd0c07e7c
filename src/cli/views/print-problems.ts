import type { Problem } from '../../engine/problem.js';
import { errColors } from './output.js';
import { problemsText } from './problems.js';

/** Prints problems to stderr, set off from whatever follows. */
export function printProblems(problems: readonly Problem[]): void {
  if (problems.length > 0) process.stderr.write(`${problemsText(problems, errColors)}\n\n`);
}
