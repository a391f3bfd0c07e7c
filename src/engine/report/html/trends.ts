// Each participant's threshold across days, one chart for each test that they repeated.
import { wallClock } from '../../analysis/calendar.js';
import { poolKey } from '../../analysis/fit/pool.js';
import { figure, quantile } from '../../analysis/statistics.js';
import { markup } from '../../charts/markup.js';
import { trendChart } from '../../charts/threshold-charts.js';
import type { DatedThreshold } from '../../charts/threshold-charts.js';
import { nameKey } from '../../names.js';
import { byNaturalOrder } from '../../order.js';
import { count } from '../../words.js';
import type { Result } from '../result.js';
import { figureOf } from './parts.js';
import type { Section } from './parts.js';

interface Series {
  participant: string;
  points: DatedThreshold[];
  settings: Set<string | null>;
}

export class Trends {
  /** By test, then by participant. */
  private readonly tests = new Map<string, Map<string, Series>>();

  add({ log, summary, zone, fitted }: Result): void {
    const { participant, test, start, practice, method, outcome, flags } = summary;
    // A staircase and a fit aim at different points of the function, so one never stands in for the other.
    const fit = method === 'mocs' && outcome === 'finished' ? fitted?.fit : null;
    const threshold = summary.threshold ?? fit?.threshold;
    if (participant === null || test === null || start === null || practice || threshold === undefined)
      return;
    const people = this.tests.get(test) ?? new Map<string, Series>();
    const series = people.get(nameKey(participant)) ?? { participant, points: [], settings: new Set() };
    this.tests.set(test, people.set(nameKey(participant), series));
    series.points.push({
      clock: wallClock(start, zone),
      threshold,
      ci95: fit?.ci95 ?? null,
      flagged: flags.length > 0,
    });
    series.settings.add(poolKey(log, summary));
  }

  section(): Section | null {
    const groups = [...this.tests]
      .map(([test, people]) => ({
        test,
        repeated: [...people.values()].filter(({ points }) => points.length > 1),
      }))
      .filter(({ repeated }) => repeated.length > 0)
      .sort((a, b) => byNaturalOrder(a.test, b.test));
    if (groups.length === 0) return null;
    return {
      id: 'thresholds',
      title: 'Thresholds across days',
      about:
        'Staircases give the mean of their reversals, and constant stimuli the fit with its 95% interval. Practice is left out.',
      content: groups.map(
        ({ test, repeated }) => markup`<h3>${test}</h3><div class="charts cards">${figures(repeated)}</div>`,
      ),
    };
  }
}

function figures(all: Series[]) {
  const values = all.flatMap(({ points }) =>
    points.flatMap(({ threshold, ci95 }) => [threshold, ...(ci95 ?? [])]),
  );
  const scale = [0, 1].map((end) => quantile(values, end) ?? 0);
  return all
    .sort((a, b) => byNaturalOrder(a.participant, b.participant))
    .map(({ participant, points, settings }) => {
      const median =
        quantile(
          points.map(({ threshold }) => threshold),
          0.5,
        ) ?? 0;
      const note = `${count(points.length, 'test')}, median ${figure(median)}${settings.size > 1 ? '; settings changed' : ''}`;
      return figureOf({ ...trendChart(points, scale), title: participant }, note);
    });
}
