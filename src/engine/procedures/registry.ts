// Every procedure. Code elsewhere asks these for what it needs, and doesn't test which one it has.
import type { Method, ProcedureSettings } from '../model/procedure-settings.js';
import type { StimulusTest } from '../model/test.js';
import { csf } from './csf/procedure.js';
import { field } from './field/procedure.js';
import { mocs } from './mocs/procedure.js';
import type { Procedure } from './procedure.js';
import { questPlus } from './quest-plus/procedure.js';
import type { LoggedStaircases } from './staircase/estimate.js';
import { staircase } from './staircase/procedure.js';
import { zest } from './zest/procedure.js';

/** A procedure's settings as far as a log gives them. */
export type LoggedProcedure = ProcedureSettings | LoggedStaircases;

export const PROCEDURES: Record<Method, Procedure<ProcedureSettings, unknown, LoggedProcedure>> = {
  staircase,
  mocs,
  zest,
  questPlus,
  field,
  csf,
};

/** Returns the procedure that some settings, or a summary, name. */
export function procedureOf({ method }: { method: Method }) {
  return PROCEDURES[method];
}

/** Returns the level of a test's easy catch trials, or null if its levels have no order. */
export function easiestLevelOf({ procedure, harder }: StimulusTest): string | null {
  return procedureOf(procedure).strategy.easiest(procedure, harder ?? 'lower');
}
