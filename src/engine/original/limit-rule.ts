// The limit rule of the original app before version 2.2. Its logs are checked by the rule that made them.
import type { TestLog } from '../log/test-log.js';
import type { Test } from '../model/test.js';
import type { RuleViolation, CheckedTrial } from '../procedures/procedure.js';
import { checkStaircases } from '../procedures/staircase/procedure.js';
import { stepStaircase } from '../procedures/staircase/steps.js';

/**
 * Steps a staircase as the old apps did. They kept one count of hits, which went up after any answer that left the
 * staircase at either limit, and otherwise went back to 0.
 */
const stepAsApp11: typeof stepStaircase = (before, correct) => {
  const { rule } = before;
  const { staircase, milestones } = stepStaircase(
    { ...before, rule: { ...rule, limitHits: Infinity } },
    correct,
  );
  const hits = staircase.level === rule.min || staircase.level === rule.max ? before.floorHits + 1 : 0;
  const finished = staircase.finished || hits >= rule.limitHits;
  return { staircase: { ...staircase, rule, floorHits: hits, ceilingHits: 0, finished }, milestones };
};

/**
 * Returns the first violation of the old limit rule, or null if there is none. It returns undefined if that rule can't
 * have made the log: for example, a log that names floor or ceiling hits counts them apart.
 */
export function checkByOldLimitRule<Trial extends CheckedTrial>(
  log: TestLog,
  procedure: Test['procedure'],
  trials: readonly Trial[],
): RuleViolation<Trial> | null | undefined {
  if (procedure.method !== 'staircase' || log.provenance || /\|hit_(floor|ceiling)\|/.test(log.text))
    return undefined;
  return checkStaircases(procedure, trials, 'lower', log.outcome === 'finished', stepAsApp11);
}
