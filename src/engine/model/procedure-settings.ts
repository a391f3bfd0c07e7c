// The settings of each procedure after parsing. Devices and logs store them, so no field may be renamed or removed.

export type ProcedureSettings = StaircaseSettings | MocsSettings | ZestSettings | QuestPlusSettings;

/** The name of a procedure, as settings, logs and summaries spell it. */
export type Method = ProcedureSettings['method'];

export interface StaircaseSettings {
  method: 'staircase';
  staircases: StaircaseRule[];
  /** Absent for the mean of the reversals after the first two. */
  estimate?: 'lastSeen' | { lastReversals: number };
}

export interface StaircaseRule {
  start: number;
  min: number;
  max: number;
  /** One step before each reversal, so this also sets the number of reversals. */
  steps: number[];
  correctToHarder: number;
  wrongToEasier: number;
  limitHits: number;
  /** Takes the place of `steps` for moves toward easier. */
  easierSteps?: number[];
  fastStart?: true;
  maxTrials?: number;
}

export interface MocsSettings {
  method: 'mocs';
  levels: { level: string; trials: number }[];
  noRepeats: boolean;
}

/** Levels, and thresholds, are the whole numbers from `min` to `max`. */
export interface GridSettings {
  min: number;
  max: number;
  guess: number;
  spread: number | number[];
  lapse: number | number[];
  /** Of the threshold. Uniform if absent. */
  prior?: { mean: number; sd: number };
  /** The function's floor is its lapse rate, as in a comparison. `guess` is then 0. */
  symmetric?: true;
}

export interface ZestSettings extends GridSettings {
  method: 'zest';
  spread: number;
  lapse: number;
  stopSd: number;
  maxTrials: number;
  limitHits: number;
}

export interface QuestPlusSettings extends GridSettings {
  method: 'questPlus';
  spread: number[];
  lapse: number[];
  trials: number;
}
