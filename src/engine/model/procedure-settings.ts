// The settings of each procedure after parsing. Devices and logs store them, so no field may be renamed or removed.

export type ProcedureSettings =
  StaircaseSettings | MocsSettings | ZestSettings | QuestPlusSettings | FieldSettings | CsfSettings;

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

/** Levels are 1 dB apart, and higher ones are dimmer. */
export interface FieldSettings {
  method: 'field';
  min: number;
  max: number;
  /** The level that a healthy eye just sees. */
  typical: number;
  stopSd: number;
  /** At each place. */
  maxTrials: number;
}

/** A level's contrast, as a fraction, is `atZero * 10^(logStep * level)`. */
export interface ContrastSteps {
  atZero: number;
  logStep: number;
}

export interface CsfSettings {
  method: 'csf';
  min: number;
  max: number;
  /** In the whole test. */
  trials: number;
  guess: number;
  spread: number;
  lapse: number;
  /** Each condition's, in cycles a degree. They come from factors, which `settings` leaves out, but here they shape the measurement. */
  frequencies: number[];
  contrast: ContrastSteps;
}
