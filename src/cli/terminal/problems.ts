import { placeOf } from '../../engine/problem.js';
import type { Problem } from '../../engine/problem.js';
import { errColors, withoutControlCodes } from './output.js';

/** Formats problems for stderr. Each gives its place and what is wrong, and on the next line what to do. */
export function problemsText(problems: readonly Problem[]): string {
  return problems
    .map((problem) => {
      const severity = (problem.severity === 'error' ? errColors.red : errColors.yellow)(problem.severity);
      const hint = problem.hint ? `\n${withoutControlCodes(problem.hint).replace(/^/gm, '  ')}` : '';
      return `${errColors.bold(withoutControlCodes(placeOf(problem)))}  ${severity}  ${withoutControlCodes(problem.message)}${hint}`;
    })
    .join('\n');
}

/** Prints problems on stderr, with a blank line after them. It prints nothing if there are none. */
export function printProblems(problems: readonly Problem[]): void {
  if (problems.length > 0) process.stderr.write(`${problemsText(problems)}\n\n`);
}
