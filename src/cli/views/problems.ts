import type { ChalkInstance } from 'chalk';
import { placeOf } from '../../engine/problem.js';
import type { Problem } from '../../engine/problem.js';
import { inert } from './output.js';

/** Each problem as where, what, and on the next line what to do. */
export function problemsText(problems: readonly Problem[], colors: ChalkInstance): string {
  return problems
    .map((problem) => {
      const severity = (problem.severity === 'error' ? colors.red : colors.yellow)(problem.severity);
      const hint = problem.hint ? `\n${inert(problem.hint).replace(/^/gm, '  ')}` : '';
      return `${colors.bold(inert(placeOf(problem)))}  ${severity}  ${inert(problem.message)}${hint}`;
    })
    .join('\n');
}
