// The thresholds of many tests: one participant's across days, and all participants' side by side.
import { DAY_MS } from '../analysis/calendar.js';
import { figure, quantile } from '../analysis/statistics.js';
import { axisFor, bandAxis } from './axes.js';
import type { Axis } from './axes.js';
import { markup } from './markup.js';
import type { Markup } from './markup.js';
import { BLUE, dot, line, ORANGE, plot, PLOT_WIDTH, tenths } from './plot.js';
import type { Chart, LegendItem } from './plot.js';

export interface DatedThreshold {
  /** On the participant's own clock: `2025-03-01 09:30:00`. */
  clock: string;
  threshold: number;
  ci95: readonly [number, number] | null;
  flagged: boolean;
}

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** What a chart's axes must reach. */
interface Reach {
  thresholds: number[];
  days: number[];
}

/** Axes for all the charts of one test, so that they can be compared at a glance. */
export function sharedReach(series: readonly (readonly DatedThreshold[])[]): Reach {
  const ends = (values: number[]) => [0, 1].map((end) => quantile(values, end) ?? 0);
  const span = (points: readonly DatedThreshold[]) => {
    const [first = 0, last = 0] = ends(points.map(dayOf));
    return last - first;
  };
  const all = series.flat();
  // Participants who took part at different times would each be squeezed into a corner of one calendar.
  const together = series.some((points) => 1.5 * span(points) >= span(all));
  return {
    thresholds: ends(all.flatMap(({ threshold, ci95 }) => [threshold, ...(ci95 ?? [])])),
    days: together ? ends(all.map(dayOf)) : [],
  };
}

export function trendChart(points: readonly DatedThreshold[], reach: Reach): Chart {
  const title = 'Threshold across days';
  const dated = points.map((point) => ({ ...point, day: dayOf(point) })).sort((a, b) => a.day - b.day);
  const radius = dated.length > 60 ? 2.2 : 3.5;
  const svg = plot({
    name: title,
    x: dayAxis(reach.days[0] ?? dated[0]?.day ?? 0, reach.days[1] ?? dated.at(-1)?.day ?? 0),
    y: axisFor('Threshold', reach.thresholds),
    legend: flaggedKey(points),
    draw: ({ x, y }) => [
      line(
        dated.map(({ day, threshold }) => [x(day), y(threshold)]),
        BLUE,
      ),
      dated.map(({ day, ...point }) => [
        point.ci95 &&
          markup`<path d="M${x(day)} ${y(point.ci95[0])}V${y(point.ci95[1])}" stroke="${BLUE}" stroke-width="3" opacity=".25"/>`,
        thresholdDot(x(day), y(point.threshold), point, radius),
      ]),
    ],
  });
  return { title, svg };
}

/** A column of thresholds for each participant, in order of time, with a bar at their median. */
export function participantsChart(
  people: readonly { participant: string; points: readonly DatedThreshold[] }[],
): Chart {
  const title = 'Thresholds by participant';
  const all = people.flatMap(({ points }) => points);
  const half = tenths(Math.min((0.3 * PLOT_WIDTH) / people.length, 22));
  const radius = all.length > 150 ? 1.8 : 3;
  const bar = (x: number, y: number, reach: number) =>
    markup`<path d="M${tenths(x - reach)} ${y}h${2 * reach}" stroke="currentColor" stroke-width="2"/>`;
  const svg = plot({
    name: title,
    x: bandAxis(
      'Participant',
      people.map(({ participant }) => participant),
      0.8 * PLOT_WIDTH,
    ),
    y: axisFor(
      'Threshold',
      all.map(({ threshold }) => threshold),
    ),
    legend: [
      ...flaggedKey(all),
      ...(all.length > people.length
        ? [{ label: 'median', mark: (x: number, y: number) => bar(x, y, 6) }]
        : []),
    ],
    draw: ({ x, y }) =>
      people.map(({ participant, points }, index) => [
        points
          .toSorted((a, b) => dayOf(a) - dayOf(b))
          .map((point, at) => {
            const aside = half * ((2 * at + 1) / points.length - 1);
            return thresholdDot(
              tenths(x(index) + aside),
              y(point.threshold),
              point,
              radius,
              `${participant}, `,
            );
          }),
        points.length > 1 && bar(x(index), y(medianThreshold(points)), half),
      ]),
  });
  return { title, svg };
}

export function medianThreshold(points: readonly DatedThreshold[]): number {
  return (
    quantile(
      points.map(({ threshold }) => threshold),
      0.5,
    ) ?? 0
  );
}

function thresholdDot(x: number, y: number, point: DatedThreshold, radius: number, whose = ''): Markup {
  const { clock, threshold, flagged } = point;
  const tip = `${whose}${clock.slice(0, 16)}: ${figure(threshold)}`;
  return dot(x, y, flagged ? ORANGE : BLUE, { radius, hollow: flagged, tip });
}

function flaggedKey(points: readonly DatedThreshold[]): LegendItem[] {
  const mark = (x: number, y: number) => dot(x, y, ORANGE, { hollow: true });
  return points.some(({ flagged }) => flagged) ? [{ label: 'flagged', mark }] : [];
}

/** In days since 1970. */
function dayOf({ clock }: DatedThreshold): number {
  return Date.parse(`${clock.replace(' ', 'T')}Z`) / DAY_MS;
}

/** Each tick is at noon. */
function dayAxis(from: number, to: number): Axis {
  const [first, last] = [Math.floor(from), Math.floor(to)];
  const rough = Math.ceil((last - first + 1) / 6);
  const step = rough > 4 ? Math.ceil(rough / 7) * 7 : rough;
  const date = (day: number) => new Date(day * DAY_MS);
  const ticks = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => {
    const day = date(first + index * step);
    const month = MONTHS[day.getUTCMonth()] ?? '';
    const label = step > 60 ? `${month} ${day.getUTCFullYear()}` : `${day.getUTCDate()} ${month}`;
    return { at: first + index * step + 0.5, label };
  });
  const years = new Set([first, last].map((day) => date(day).getUTCFullYear()));
  const room = (last - first) * 0.03;
  return { title: [...years].join(' to '), low: first - room, high: last + 1 + room, ticks };
}
