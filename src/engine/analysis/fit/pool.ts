// A participant's repeats of one test, taken together.
import { isScored } from '../../log/test-log.js';
import type { TestLog } from '../../log/test-log.js';
import { nameKey } from '../../names.js';
import { summarizeLevels, tallyLevels } from '../levels.js';
import type { LevelSummary, LevelTally } from '../levels.js';
import type { Summary } from '../summary.js';
import { fitLevels } from './fit.js';
import type { FitOptions, FitResult } from './fit.js';

type Shared = Pick<Summary, 'participant' | 'test' | 'practice' | 'method' | 'buttons'>;

export type Pool = Shared & {
  /** One for each test in the pool. */
  sources: (string | null)[];
  /** When its first test started, and its last ended. */
  start: string | null;
  end: string | null;
  trials: number;
  levels: LevelSummary[];
  warnings: string[];
} & FitResult;

/** Logs with the same key measure the same thing. Null for a log that can't be shown to match any other. */
export function settingsKey({ settings, settingsIntact, provenance }: TestLog): string | null {
  if (!settingsIntact || settings.practice === undefined) return null;
  // The title, the days and the seed change nothing that is measured. All the rest may.
  const { name, practice, method, staircases, levels, timing, movie, background, buttons, nextButton } =
    settings;
  const test = [name, practice, method, staircases, levels, timing, movie, background, buttons, nextButton];
  const { images, bundle, noRepeats, respondOn, showButtons } = provenance ?? {};
  const shown = [bundle ?? images, noRepeats, respondOn, showButtons, settings.secondary];
  return JSON.stringify([test, shown]);
}

interface Gathered {
  shared: Shared;
  tally: LevelTally;
  tests: Pick<Summary, 'source' | 'start' | 'end' | 'id'>[];
  warnings: string[];
}

export class Pooler {
  private readonly pools = new Map<string | number, Gathered>();

  add(log: TestLog, summary: Summary): void {
    const { participant, test, practice, method, buttons, source, start, end, id } = summary;
    const settings = settingsKey(log);
    const key = participant === null || settings === null ? this.pools.size : nameKey(participant) + settings;
    const shared = { participant, test, practice, method, buttons };
    const pool = this.pools.get(key) ?? { shared, tally: new Map() as LevelTally, tests: [], warnings: [] };
    this.pools.set(key, pool);
    if (typeof key === 'number') {
      const unknown =
        participant === null ? 'participant is unknown (see --participant-from)' : 'settings are unknown';
      pool.warnings.push(`fitted alone, as its ${unknown}`);
    }
    const twin = pool.tests.find((other) => other.start === start && other.end === end);
    const [name, twinName] = [source ?? 'a log', twin?.source ?? 'another'];
    if (id !== null && twin?.id === id) {
      pool.warnings.push(`${name} is a copy of ${twinName}, and was left out`);
      return;
    }
    if (twin) pool.warnings.push(`${name} has the same times as ${twinName}, and may be a copy`);
    pool.tests.push({ source, start, end, id });
    tallyLevels(log.trials.filter(isScored), pool.tally);
  }

  *fitted(options: FitOptions): Generator<Pool> {
    for (const { shared, tally, tests, warnings } of this.pools.values()) {
      const levels = summarizeLevels(tally);
      const times = tests.flatMap(({ start, end }) => [start ?? [], end ?? []].flat()).sort();
      yield {
        ...shared,
        sources: tests.map(({ source }) => source),
        start: times[0] ?? null,
        end: times.at(-1) ?? null,
        trials: levels.reduce((total, { presented }) => total + presented, 0),
        levels,
        ...fitLevels({ levels, buttons: shared.buttons }, options),
        warnings,
      };
    }
  }
}
