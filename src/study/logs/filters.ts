import { dateIn } from '../../engine/calendar.js';
import type { Factors } from '../../engine/model/test.js';
import { nameKey } from '../../engine/names.js';
import { matchesName } from '../wildcards.js';

export interface Filters {
  participant?: string[];
  test?: string[];
  /** Values of one factor are alternatives. Each factor must have one of its own. */
  factor?: [name: string, value: string][];
  since?: string;
  until?: string;
  practice?: boolean;
  tz?: string;
}

/** What the filters ask of a log. One that doesn't say fails the filter that asks, except `--no-practice`. */
interface Facts {
  participant: string | null;
  test: string | null;
  start: string | null;
  factors?: Factors;
  practice?: boolean | null;
  timeZone?: string | null;
}

export function passes(
  { participant, test, factor, since, until, practice, tz }: Filters,
  facts: Facts,
): boolean {
  if (practice !== undefined && practice !== (facts.practice ?? false)) return false;
  if (!isNamed(facts.participant, participant) || !isNamed(facts.test, test)) return false;
  if (factor && !hasFactors(facts.factors ?? {}, factor)) return false;
  if (since === undefined && until === undefined) return true;
  if (facts.start === null) return false;
  const day = dateIn(facts.start, tz ?? facts.timeZone ?? null);
  return day >= (since ?? day) && day <= (until ?? day);
}

function hasFactors(factors: Factors, wanted: NonNullable<Filters['factor']>): boolean {
  return wanted.every(([name]) => {
    const value = Object.entries(factors).find(([own]) => nameKey(own) === nameKey(name))?.[1] ?? null;
    return isNamed(
      value,
      wanted.flatMap(([other, pattern]) => (nameKey(other) === nameKey(name) ? pattern : [])),
    );
  });
}

function isNamed(name: string | null, patterns: readonly string[] | undefined): boolean {
  if (patterns === undefined) return true;
  return name !== null && patterns.some((pattern) => matchesName(pattern, name));
}
