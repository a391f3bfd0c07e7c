// The thresholds of many tests: one participant's across days, all participants' side by side, and groups' across
// visits.
import type { Scale } from '../scale.js';
import { figure, quantile } from '../statistics.js';
import { axisFor, bandAxis, scaleAxis, shortened } from './axes.js';
import { markup } from './markup.js';
import type { Markup } from './markup.js';
import {
  band,
  BLUE,
  dashed,
  dot,
  line,
  ORANGE,
  plot,
  PLOT_WIDTH,
  seriesColor,
  swatch,
  tenths,
} from './plot.js';
import type { Chart, LegendItem, PlotStrip } from './plot.js';
import { dayAxis, dayOf } from './time-axis.js';

export interface DatedThreshold {
  /** When the test began, on the participant's own clock: `2025-03-01 09:30:00`. */
  clock: string;
  /** The threshold on the test's scale. The interval is on that scale too. */
  value: number;
  interval: readonly [number, number] | null;
  flagged: boolean;
  /** The threshold in words. */
  words: string;
}

/** Thresholds that belong on one line. A chart's only line needs no label. */
export interface ChartLine<Datum> {
  label: string;
  points: readonly Datum[];
}

export interface ThresholdTrend {
  lines: readonly ChartLine<DatedThreshold>[];
  /** When a test was first taken with other settings than the one before it. */
  changes: readonly string[];
  strips: readonly PlotStrip[];
  /** Every time that the chart shows, those of its strips included. */
  clocks: readonly string[];
}

/** The lowest and highest points that a chart's axes must hold. With no days, each chart spans its own. */
interface AxisExtents {
  values: number[];
  days: number[];
}

const minAndMax = (values: number[]) => [0, 1].map((end) => quantile(values, end) ?? 0);

/** Returns the extents of the axes for all the charts of one test, so that they can be compared at a glance. */
export function sharedExtents(trends: readonly ThresholdTrend[]): AxisExtents {
  const span = (clocks: readonly string[]) => {
    const [first = 0, last = 0] = minAndMax(clocks.map(dayOf));
    return last - first;
  };
  const all = trends.flatMap(({ clocks }) => clocks);
  // Participants who took part at different times would each be squeezed into a corner of one calendar.
  const whole = span(all);
  const shareCalendar = trends.some(({ clocks }) => 1.5 * span(clocks) >= whole);
  const points = trends.flatMap(({ lines }) => lines.flatMap((one) => one.points));
  return {
    values: minAndMax(points.flatMap(({ value, interval }) => [value, ...(interval ?? [])])),
    days: shareCalendar ? minAndMax(all.map(dayOf)) : [],
  };
}

/** Draws one participant's thresholds across days, with changes of settings marked and any strips beneath. */
export function trendChart(
  { lines, changes, strips, clocks }: ThresholdTrend,
  extents: AxisExtents,
  scale?: Scale,
): Chart {
  const title = lines.length > 0 ? 'Threshold across days' : 'Answers across days';
  const [first = 0, last = 0] = extents.days.length > 0 ? extents.days : minAndMax(clocks.map(dayOf));
  const up = scaleAxis('Threshold', extents.values, scale);
  const svg = plot({
    name: title,
    x: dayAxis(first, last),
    y: lines.length > 0 ? up : null,
    legend: [...changeKey(changes), ...flaggedKey(lines.flatMap(({ points }) => points)), ...lineKeys(lines)],
    strips,
    draw: ({ x, y }) => [
      changes.map((clock) =>
        changeMark(x(dayOf(clock)), y(up.high), y(up.low), `Settings changed by ${clock.slice(0, 10)}`),
      ),
      lines.map(({ label, points }, index) => {
        const color = seriesColor(index);
        const dated = points
          .map((point) => ({ ...point, at: x(dayOf(point.clock)) }))
          .sort((a, b) => a.at - b.at);
        // No line joins thresholds that were measured with different settings.
        const stretch = ({ clock }: DatedThreshold) => changes.filter((change) => change <= clock).length;
        return [
          [...new Set(dated.map(stretch))].map((one) =>
            line(
              dated.filter((point) => stretch(point) === one).map(({ at, value }) => [at, y(value)]),
              color,
            ),
          ),
          dated.map(({ at, ...point }) => [
            point.interval &&
              markup`<path d="M${at} ${y(point.interval[0])}V${y(point.interval[1])}" stroke="${color}" stroke-width="3" opacity=".25"/>`,
            thresholdDot(
              at,
              y(point.value),
              point,
              dated.length > 60 ? 2.2 : 3.5,
              label && `${label}, `,
              color,
            ),
          ]),
        ];
      }),
    ],
  });
  return { title, svg };
}

/**
 * Draws a line for each group, through the median of its participants at each visit, in a band that holds the middle
 * half of them. `values` has one threshold for each participant.
 */
export function groupsChart(
  across: string,
  groups: readonly ChartLine<{ visit: number; values: number[] }>[],
  changes: readonly number[],
  scale?: Scale,
): Chart {
  const title = 'Threshold by factor';
  const lines = groups.map(({ label, points }) => ({
    label,
    points: points.map(({ visit, values }) => {
      const [low = 0, median = 0, high = 0] = [0.25, 0.5, 0.75].map((share) => quantile(values, share) ?? 0);
      return { visit, low, median, high, size: values.length };
    }),
  }));
  const all = lines.flatMap(({ points }) => points);
  const up = scaleAxis(
    'Threshold',
    all.flatMap(({ low, median, high }) => [low, high, ...levelEachWay(median, scale)]),
    scale,
  );
  const visits = axisFor(
    across,
    all.map(({ visit }) => visit),
    { whole: true, margin: 0.04, ticks: 12 },
  );
  const svg = plot({
    name: title,
    x: { ...visits, ticks: visits.ticks.filter(({ at }) => at > 0) },
    y: up,
    legend: [...changeKey(changes), ...lineKeys(lines)],
    draw: ({ x, y }) => [
      changes.map((visit) =>
        changeMark(x(visit - 0.5), y(up.high), y(up.low), `Someone's settings changed by visit ${visit}`),
      ),
      lines.map(({ points }, index) =>
        band(
          points.flatMap(({ visit, low, high }) =>
            (points.length > 1 ? [0] : [-8, 8]).map((aside) => [x(visit) + aside, y(low), y(high)] as const),
          ),
          seriesColor(index),
        ),
      ),
      lines.map(({ label, points }, index) => [
        // No line crosses a visit that nobody in the group took. People meet a change of settings at different visits.
        points.map(({ visit, median }, at) => {
          const next = points[at + 1];
          const joined = next?.visit === visit + 1;
          return (
            joined &&
            line(
              [
                [x(visit), y(median)],
                [x(next.visit), y(next.median)],
              ],
              seriesColor(index),
              2,
            )
          );
        }),
        points.map(({ visit, median, size }) =>
          dot(x(visit), y(median), seriesColor(index), {
            radius: points.length > 40 ? 2 : 3,
            tip: `${label}, ${visit}: median ${figure(median)} of ${size}`,
          }),
        ),
      ]),
    ],
  });
  return { title, svg };
}

/** Draws a column of thresholds for each participant, in order of time, with a bar at their median. */
export function participantsChart(
  people: readonly { participant: string; points: readonly DatedThreshold[] }[],
  scale?: Scale,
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
    y: scaleAxis(
      'Threshold',
      all.map(({ value }) => value),
      scale,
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
          .toSorted((a, b) => dayOf(a.clock) - dayOf(b.clock))
          .map((point, at) => {
            const aside = half * ((2 * at + 1) / points.length - 1);
            return thresholdDot(tenths(x(index) + aside), y(point.value), point, radius, `${participant}, `);
          }),
        points.length > 1 && bar(x(index), y(medianThreshold(points)), half),
      ]),
  });
  return { title, svg };
}

/** Returns the median of these thresholds on the test's scale, or 0 if there are none. */
export function medianThreshold(points: readonly DatedThreshold[]): number {
  return (
    quantile(
      points.map(({ value }) => value),
      0.5,
    ) ?? 0
  );
}

function thresholdDot(
  x: number,
  y: number,
  point: DatedThreshold,
  radius: number,
  whose: string,
  color: string = BLUE,
): Markup {
  const { clock, words, flagged } = point;
  const tip = `${whose}${clock.slice(0, 16)}: ${words}`;
  return dot(x, y, flagged ? ORANGE : color, { radius, hollow: flagged, tip });
}

function flaggedKey(points: readonly DatedThreshold[]): LegendItem[] {
  const mark = (x: number, y: number) => dot(x, y, ORANGE, { hollow: true });
  return points.some(({ flagged }) => flagged) ? [{ label: 'flagged', mark }] : [];
}

/**
 * Returns the values one level below and above this one. An axis that spanned less would make a fraction of a level
 * look like a large change.
 */
function levelEachWay(value: number, scale: Scale | undefined): number[] {
  if (!scale) return [];
  return [-1, 1].map((side) =>
    'step' in scale ? value + side * scale.step : value * 10 ** (side * scale.logStep),
  );
}

function lineKeys(lines: readonly { label: string }[]): LegendItem[] {
  const maxLength = Math.max(8, Math.floor(40 / lines.length));
  return lines
    .map(({ label }, index) => swatch(shortened(label, maxLength), seriesColor(index)))
    .filter(({ label }) => label !== '');
}

function changeMark(x: number, top: number, bottom: number, tip = ''): Markup {
  return markup`<g opacity=".6">${tip && markup`<title>${tip}</title>`}${dashed(`M${x} ${top}V${bottom}`, 'currentColor')}</g>`;
}

function changeKey(changes: readonly unknown[]): LegendItem[] {
  return changes.length > 0
    ? [{ label: 'settings changed', mark: (x, y) => changeMark(x, y - 6, y + 6) }]
    : [];
}
