import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { dateIn, isTimeZone } from '../../engine/analysis/calendar.js';
import { matches } from '../sync/participants/select.js';

export interface Filters {
  participant?: string[];
  test?: string[];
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
  practice?: boolean | null;
  timeZone?: string | null;
}

export function withFilters(command: Command): Command {
  const another = (typed: string, before: string[] = []) => [...before, typed];
  return command
    .option(
      '--participant <name>',
      "only this participant; may be repeated, or a pattern such as 'p*'",
      another,
    )
    .option('--test <name>', 'only this test; may be repeated, or a pattern', another)
    .option('--since <date>', 'only from this day on, as 2025-03-01', date)
    .option('--until <date>', 'only up to this day, which is included', date);
}

export function timeZone(typed: string): string {
  if (isTimeZone(typed)) return typed;
  throw new InvalidArgumentError('Give a zone such as Australia/Melbourne or UTC.');
}

export function passes({ participant, test, since, until, practice, tz }: Filters, facts: Facts): boolean {
  if (practice !== undefined && practice !== (facts.practice ?? false)) return false;
  if (!isNamed(facts.participant, participant) || !isNamed(facts.test, test)) return false;
  if (since === undefined && until === undefined) return true;
  if (facts.start === null) return false;
  const day = dateIn(facts.start, tz ?? facts.timeZone ?? null);
  return day >= (since ?? day) && day <= (until ?? day);
}

function isNamed(name: string | null, patterns: readonly string[] | undefined): boolean {
  if (patterns === undefined) return true;
  return name !== null && patterns.some((pattern) => matches(pattern, name));
}

function date(typed: string): string {
  const parsed = new Date(`${typed}T00:00:00Z`);
  if (!Number.isNaN(parsed.getTime()) && parsed.toISOString().slice(0, 10) === typed) return typed;
  throw new InvalidArgumentError('Give a day as year-month-day, such as 2025-03-01.');
}
