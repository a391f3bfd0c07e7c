// Each procedure's strategy, as the player loads it: one small script at a time, and only the one that a test needs.
import type { Method } from '../model/procedure-settings.js';
import type { Strategy } from './strategy.js';

const LOADERS: Record<Method, () => Promise<Strategy>> = {
  staircase: async () => (await import('./staircase/steps.js')).staircaseStrategy,
  mocs: async () => (await import('./mocs/steps.js')).mocsStrategy,
  zest: async () => (await import('./zest/steps.js')).zestStrategy,
  questPlus: async () => (await import('./quest-plus/steps.js')).questPlusStrategy,
};

/** Loads the strategy of one procedure. */
export function loadStrategy({ method }: { method: Method }): Promise<Strategy> {
  return LOADERS[method]();
}

/** Loads every strategy, so that a page can run any test later with no network. */
export function loadEveryStrategy(): Promise<Strategy[]> {
  return Promise.all(Object.values(LOADERS).map((load) => load()));
}
