// Every procedure. Nothing outside this folder and engine/original asks which one a test has.
import type { Method, ProcedureSettings } from '../model/procedure-settings.js';
import { mocs } from './mocs/procedure.js';
import type { Procedure } from './procedure.js';
import { questPlus } from './quest-plus/procedure.js';
import { questions } from './questions/procedure.js';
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
  questions,
};

export function procedureOf({ method }: { method: Method }) {
  return PROCEDURES[method];
}
