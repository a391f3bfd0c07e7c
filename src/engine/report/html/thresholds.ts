// Each test's thresholds: all participants side by side, and each one's across days.
import { wallClock } from '../../analysis/calendar.js';
import { settingsKey } from '../../analysis/fit/pool.js';
import { figure, quantile } from '../../analysis/statistics.js';
import { markup } from '../../charts/markup.js';
import type { Markup } from '../../charts/markup.js';
import { medianThreshold, participantsChart, sharedReach, trendChart } from '../../charts/study-charts.js';
import type { DatedThreshold } from '../../charts/study-charts.js';
import { nameKey } from '../../names.js';
import { byNaturalOrder } from '../../order.js';
import { count } from '../../words.js';
import type { Result } from '../result.js';
import { figureOf } from './parts.js';
import type { Section } from './parts.js';

/** With more participants than this, a test's charts across days start folded away. */
const MOST_UNFOLDED = 12;

/** One participant's repeats of one test. */
interface Series {
  participant: string;
  points: DatedThreshold[];
  /** Repeats that gave no threshold. */
  without: number;
  settings: Set<string | null>;
}

export class Thresholds {
  /** By test, then by participant. */
  private readonly tests = new Map<string, Map<string, Series>>();

  add({ log, summary, zone, fitted }: Result): void {
    const { participant, test, start, practice, method, outcome, flags } = summary;
    if (participant === null || test === null || start === null || practice) return;
    const people = this.tests.get(test) ?? new Map<string, Series>();
    const series = people.get(nameKey(participant)) ?? {
      participant,
      points: [],
      without: 0,
      settings: new Set(),
    };
    this.tests.set(test, people.set(nameKey(participant), series));

    // A staircase and a fit aim at different points of the function, so one never stands in for the other.
    const fit = method === 'mocs' && outcome === 'finished' ? fitted?.fit : null;
    const threshold = summary.threshold ?? fit?.threshold;
    if (threshold === undefined) {
      series.without++;
      return;
    }
    const clock = wallClock(start, zone);
    series.points.push({ clock, threshold, ci95: fit?.ci95 ?? null, flagged: flags.length > 0 });
    series.settings.add(settingsKey(log));
  }

  byParticipant(): Section | null {
    const figures = this.sorted().flatMap(([test, all]) => {
      const people = all.filter(({ points }) => points.length > 0);
      if (people.length < 2) return [];
      const median =
        quantile(
          people.map(({ points }) => medianThreshold(points)),
          0.5,
        ) ?? 0;
      const note = `${count(people.length, 'participant')}, median ${figure(median)}${caveats(all)}`;
      return figureOf({ ...participantsChart(people), title: test }, note);
    });
    if (figures.length === 0) return null;
    return {
      id: 'participants',
      title: 'Thresholds by participant',
      about:
        "Each dot is one test: the mean of a staircase's reversals, or the fit to constant stimuli. Practice is left out.",
      content: markup`<div class="charts cards">${figures}</div>`,
    };
  }

  acrossDays(): Section | null {
    const groups = this.sorted().flatMap(([test, all]) => {
      const repeated = all.filter(({ points }) => points.length > 1);
      return repeated.length === 0 ? [] : markup`<h3>${test}</h3>${trendFigures(repeated)}`;
    });
    if (groups.length === 0) return null;
    return {
      id: 'thresholds',
      title: 'Thresholds across days',
      about: 'For each test that a participant repeated. A fitted threshold has its 95% interval.',
      content: groups,
    };
  }

  private sorted(): [test: string, people: Series[]][] {
    return [...this.tests]
      .sort(([a], [b]) => byNaturalOrder(a, b))
      .map(([test, people]) => [
        test,
        [...people.values()].sort((a, b) => byNaturalOrder(a.participant, b.participant)),
      ]);
  }
}

function trendFigures(people: Series[]): Markup {
  const reach = sharedReach(people.map(({ points }) => points));
  const figures = people.map((series) => {
    const { participant, points } = series;
    const note = `${count(points.length, 'threshold')}, median ${figure(medianThreshold(points))}${caveats([series])}`;
    return figureOf({ ...trendChart(points, reach), title: participant }, note);
  });
  const cards = markup`<div class="charts cards small">${figures}</div>`;
  return people.length > MOST_UNFOLDED
    ? markup`<details class="fold"><summary>${count(people.length, 'participant')}</summary>${cards}</details>`
    : cards;
}

/** What a chart of these can't show. */
function caveats(people: readonly Series[]): string {
  const without = people.reduce((total, series) => total + series.without, 0);
  const settings = new Set(people.flatMap((series) => [...series.settings]));
  return `${without > 0 ? `; ${count(without, 'test')} gave no threshold` : ''}${settings.size > 1 ? '; settings differ' : ''}`;
}
