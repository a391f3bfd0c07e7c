// Each procedure's steps. They are listed apart from registry.ts so that the player loads nothing else.
import type { Method, ProcedureSettings } from '../model/procedure-settings.js';
import type { Steps } from './steps.js';
import { mocsSteps } from './mocs/steps.js';
import { questPlusSteps } from './quest-plus/steps.js';
import { questionSteps } from './questions/steps.js';
import { staircaseSteps } from './staircase/steps.js';
import { zestSteps } from './zest/steps.js';

const STEPS: Record<Method, Steps<ProcedureSettings, unknown>> = {
  staircase: staircaseSteps,
  mocs: mocsSteps,
  zest: zestSteps,
  questPlus: questPlusSteps,
  questions: questionSteps,
};

export function stepsOf({ method }: ProcedureSettings): Steps<ProcedureSettings, unknown> {
  return STEPS[method];
}
