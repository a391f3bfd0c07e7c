// Checks a log against its own settings, for when it can't be replayed: the original app never logged its seed.
import type { MocsSettings, ProcedureSettings, StaircaseRule } from '../config/types.js';
import { LogLines } from '../log/lines.js';
import { verdictOfPress } from '../log/read-trial.js';
import { isScored } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { beginStaircase, stepStaircase } from '../run/staircase.js';
import type { Staircase } from '../run/staircase.js';
import { count } from '../words.js';
import type { Difference } from './logged-test.js';

export interface RulesCheck {
  difference: Difference | null;
  /** The log follows only from the limit rule of apps before 2.2. */
  oldLimitRule: boolean;
}

export function checkRules(log: TestLog, procedure: ProcedureSettings): RulesCheck {
  const misjudged = checkVerdicts(log);
  const orEarlier = (difference: Difference | null) =>
    misjudged && misjudged.line <= (difference?.line ?? Infinity) ? misjudged : difference;
  if (procedure.method === 'mocs')
    return { difference: orEarlier(checkMocs(log, procedure)), oldLimitRule: false };

  const current = checkStaircases(log, procedure.staircases, stepStaircase);
  // No key tells apps 2.0 and 2.1 from 2.2, but a log that names floor or ceiling hits counts them apart.
  const mayBeOld = !log.provenance && !/\|hit_(floor|ceiling)\|/.test(log.text);
  if (!current || !mayBeOld) return { difference: orEarlier(current), oldLimitRule: false };
  const old = checkStaircases(log, procedure.staircases, stepAsApp11);
  return {
    difference: orEarlier(old && old.line <= current.line ? current : old),
    oldLimitRule: old === null,
  };
}

/** App 1.1 kept one count of hits: up after any answer that left the staircase at either limit, else back to 0. */
const stepAsApp11: typeof stepStaircase = (before, correct) => {
  const { rule } = before;
  const { staircase, marks } = stepStaircase({ ...before, rule: { ...rule, limitHits: Infinity } }, correct);
  const hits = staircase.level === rule.min || staircase.level === rule.max ? before.floorHits + 1 : 0;
  const finished = staircase.finished || hits >= rule.limitHits;
  return { staircase: { ...staircase, rule, floorHits: hits, ceilingHits: 0, finished }, marks };
};

function checkStaircases(
  log: TestLog,
  rules: StaircaseRule[],
  step: typeof stepStaircase,
): Difference | null {
  const staircases: Staircase[] = rules.map(beginStaircase);
  for (const trial of log.trials) {
    const index = trial.staircase ?? 0;
    const staircase = staircases[index];
    const differs = (id: string, message: string) => ({
      line: lineOf(log, id, trial),
      message: `Staircase ${index} ${message}`,
    });
    if (!staircase) return differs('currentStaircase', 'is not in the settings');
    if (staircase.finished) return differs('next_question', 'should have ended before this trial');
    if ((trial.reversalsBefore ?? staircase.reversals) !== staircase.reversals) {
      return differs(
        'currentReversal',
        `should have had ${count(staircase.reversals, 'reversal')} by now, not ${trial.reversalsBefore ?? 0}`,
      );
    }
    if (trial.level !== null && Number(trial.level) !== staircase.level) {
      return differs('presented_image', `should be at level ${staircase.level}, not ${trial.level}`);
    }
    if (!isScored(trial)) continue;
    const after = step(staircase, trial.verdict === 'correct');
    const lineMayBeLost = log.outcome === 'interrupted' && trial === log.trials.at(-1);
    if (trial.reversal && !after.marks.includes('reversal'))
      return differs('reversal', 'should not reverse here');
    if (!trial.reversal && after.marks.includes('reversal') && !lineMayBeLost) {
      return differs(
        trial.verdict === 'timeout' ? 'response_window_timeout' : 'button_press',
        'should reverse on this answer',
      );
    }
    staircases[index] = after.staircase;
  }
  const running = staircases.findIndex(({ finished }) => !finished);
  if (log.outcome !== 'finished' || running < 0) return null;
  return {
    line: lineOf(log, 'test_finished'),
    message: `The test finishes here, but staircase ${running} should go on`,
  };
}

function checkMocs(log: TestLog, { levels }: MocsSettings): Difference | null {
  const left = new Map(levels.map(({ level, trials }) => [level, trials]));
  for (const trial of log.trials.filter(isScored)) {
    const due = left.get(trial.level);
    if (!due) {
      const message = `Level ${trial.level} ${due === 0 ? 'has already had all its trials' : 'is not in the settings'}`;
      return { line: lineOf(log, 'presented_image', trial), message };
    }
    left.set(trial.level, due - 1);
  }
  const [level, due] = [...left].find(([, trials]) => trials > 0) ?? [];
  if (log.outcome !== 'finished' || !due) return null;
  return {
    line: lineOf(log, 'test_finished'),
    message: `The test finishes here, but level ${level ?? ''} is ${count(due, 'trial')} short`,
  };
}

function checkVerdicts(log: TestLog): Difference | null {
  for (const trial of log.trials) {
    const earned = verdictOfPress(trial, log.settings.buttons?.length === 1);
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

/** The first line with this identifier, from a trial's start on. */
function lineOf({ text, firstLine }: TestLog, id: string, trial?: LoggedTrial): number {
  const from = trial?.line ?? firstLine;
  const lines = new LogLines(text, firstLine);
  while (lines.next()) if (lines.number >= from && lines.id === id) return lines.number;
  return from;
}
