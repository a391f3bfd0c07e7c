// Checks a log against its own settings, for when it can't be replayed: the original app never logged its seed.
import { LogLines } from '../log/lines.js';
import { verdictOfPress } from '../log/read-trial.js';
import { byCondition, isScored } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { isQuestionnaire } from '../model/questionnaire.js';
import type { Test } from '../model/test.js';
import { checkByOldLimitRule } from '../original/limit-rule.js';
import type { CheckedTrial, RuleViolation } from '../procedures/procedure.js';
import { procedureOf } from '../procedures/registry.js';

/** The first line that doesn't follow from the settings and the answers before it. */
export interface Difference {
  line: number;
  message: string;
}

export interface RulesCheck {
  difference: Difference | null;
  /** The log follows only from the limit rule of apps before 2.2. */
  oldLimitRule: boolean;
}

/**
 * Finds the first line of a log that breaks the rules of its procedure or of scoring. If the log breaks today's limit
 * rule, the rule of apps before 2.2 is tried too.
 */
export function checkRules(log: TestLog, procedure: Test['procedure']): RulesCheck {
  const { outcome } = log;
  const trials = log.trials
    .filter((trial) => trial.catch === null && !trial.withdrawn)
    .map((trial) => ({
      ...trial,
      correct: isScored(trial) ? trial.verdict === 'correct' : null,
      cutOff: outcome === 'interrupted' && trial === log.trials.at(-1),
    }));
  const current = earliest(differencesFromRules(log, procedure, trials));
  const old = current ? checkByOldLimitRule(log, procedure, trials) : undefined;
  // Of two rules that both fail, the one that holds longer is the likelier.
  const byOld = old && differenceAt(log, old, null);
  const difference =
    byOld === undefined || (byOld && current && byOld.line <= current.line) ? current : byOld;
  return { difference: earliest([checkVerdicts(log), difference]), oldLimitRule: old === null };
}

/** Returns the first difference in each condition, or in the whole test if its conditions inform each other. */
function differencesFromRules(
  log: TestLog,
  procedure: Test['procedure'],
  trials: readonly (LoggedTrial & CheckedTrial)[],
): (Difference | null)[] {
  const { test } = log;
  const finished = log.outcome === 'finished';
  const located = (violation: RuleViolation<LoggedTrial> | null, condition: string | null) =>
    violation && differenceAt(log, violation, condition);
  if (isQuestionnaire(procedure)) return [located(trialInQuestionnaire(trials), null)];
  const rules = procedureOf(procedure);
  if (rules.isJoint) return [located(rules.checkTrials({ ...test, procedure }, trials, finished), null)];
  return [...byCondition(test, trials)].map(([name, own]) =>
    located(rules.checkTrials(procedure, own, test.harder ?? 'lower', finished), name),
  );
}

function trialInQuestionnaire([trial]: readonly LoggedTrial[]): RuleViolation<LoggedTrial> | null {
  return trial ? { trial, at: 'next_question', message: 'A test of questions has no trials' } : null;
}

function earliest(differences: readonly (Difference | null)[]): Difference | null {
  return differences.reduce(
    (first, other) => (other && other.line < (first?.line ?? Infinity) ? other : first),
    null,
  );
}

function differenceAt(
  log: TestLog,
  { trial, at, message }: RuleViolation<LoggedTrial>,
  condition: string | null,
): Difference {
  const id = at === 'button_press' && trial?.verdict === 'timeout' ? 'response_window_timeout' : at;
  return {
    line: lineOf(log, id, trial ?? undefined),
    message: condition === null ? message : `${message}, in the condition "${condition}"`,
  };
}

function checkVerdicts(log: TestLog): Difference | null {
  for (const trial of log.trials) {
    const earned = verdictOfPress(trial, log.test);
    if (earned === null || earned === trial.verdict) continue;
    const line = lineOf(
      log,
      trial.verdict === 'ignored' ? 'ignored_response' : `answer_${trial.verdict ?? ''}`,
      trial,
    );
    return {
      line,
      message: `This answer is logged as ${trial.verdict ?? ''}, but the buttons pressed make it ${earned}`,
    };
  }
  return null;
}

/** Returns the number of the first line with this identifier from a trial's start on, or else of that start. */
function lineOf({ text, firstLine }: TestLog, id: string, trial?: LoggedTrial): number {
  const from = trial?.line ?? firstLine;
  const lines = new LogLines(text, firstLine);
  while (lines.next()) if (lines.number >= from && lines.id === id) return lines.number;
  return from;
}
