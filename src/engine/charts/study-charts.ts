// The thresholds of many tests: one participant's across days, and all participants' side by side.
import { countedValue, measuredValue } from '../analysis/shown-threshold.js';
import type { ShownThreshold, TestScale } from '../analysis/shown-threshold.js';
import { signedQuantile, signedText } from '../analysis/signed-values.js';
import type { SignedValue } from '../analysis/signed-values.js';
import { headingsFor } from '../model/task-words.js';
import { quantile } from '../statistics.js';
import { bandAxis, shortened } from './axes.js';
import { markup } from './markup.js';
import type { Markup, MarkupContent } from './markup.js';
import { BLUE, dashed, dot, line, ORANGE, plot, PLOT_WIDTH, seriesColor, swatch, tenths } from './plot.js';
import type { Chart, LegendItem, PlotScales, PlotStrip } from './plot.js';
import {
  boundMark,
  markOffset,
  resultKeys,
  resultMarks,
  runsOf,
  thresholdAxis,
  valuesToHold,
} from './threshold-marks.js';
import { dayAxis, dayOf } from './time-axis.js';

export interface DatedThreshold extends ShownThreshold {
  /** When the test began, on the participant's own clock: `2025-03-01 09:30:00`. */
  clock: string;
  flagged: boolean;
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
  anyAtChance: boolean;
  days: number[];
}

/** How many characters of lines' labels a legend has room for. */
const KEY_CHARACTERS = 40;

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
  const values = valuesToHold(points);
  return {
    values: values.length > 0 ? minAndMax(values) : [],
    anyAtChance: points.some(({ atChance }) => atChance),
    days: shareCalendar ? minAndMax(all.map(dayOf)) : [],
  };
}

/** Draws one participant's thresholds across days, with changes of settings marked and any strips beneath. */
export function trendChart(
  { lines, changes, strips, clocks }: ThresholdTrend,
  extents: AxisExtents,
  test: TestScale,
): Chart {
  const title = lines.length > 0 ? `${headingsFor(test).shortThreshold} across days` : 'Answers across days';
  const [first = 0, last = 0] = extents.days.length > 0 ? extents.days : minAndMax(clocks.map(dayOf));
  const up = thresholdAxis(extents.values, extents.anyAtChance, test);
  const svg = plot({
    name: title,
    x: dayAxis(first, last),
    y: lines.length > 0 ? up : null,
    legend: [
      ...changeKey(changes),
      ...thresholdKeys(lines.flatMap(({ points }) => points)),
      ...lineKeys(lines),
    ],
    strips,
    draw: ({ x, y }) => [
      changes.map((clock) =>
        changeMark(x(dayOf(clock)), y(up.high), y(up.low), `Settings changed by ${clock.slice(0, 10)}`),
      ),
      lines.map(({ label, points }, index) => {
        const color = seriesColor(index);
        const dated = points.map((one) => ({ ...one, at: x(dayOf(one.clock)) })).sort((a, b) => a.at - b.at);
        // A line stops at a bound, at a result at chance, and at a change of settings.
        const measured = dated.map((one) => {
          const point = measuredValue(one);
          return (
            point && { ...point, at: one.at, stretch: changes.filter((change) => change <= one.clock).length }
          );
        });
        const aside = markOffset(index, lines.length);
        const style = { color, radius: dated.length > 60 ? 2.2 : 3.5, whose: label && `${label}, ` };
        return [
          runsOf(measured, (a, b) => a.stretch === b.stretch).map((run) =>
            line(
              run.map(({ at, value }) => [at, y(value)]),
              color,
            ),
          ),
          dated.map((one) => [
            one.point?.interval &&
              markup`<path d="M${one.at} ${y(one.point.interval[0])}V${y(one.point.interval[1])}" stroke="${color}" stroke-width="3" opacity=".25"/>`,
            datedMarks(one, measuredValue(one) ? one.at : tenths(one.at + aside), y, up.chanceAt, style),
          ]),
        ];
      }),
    ],
  });
  return { title, svg };
}

/**
 * Draws a column of thresholds for each participant, in order of time, with a bar at their median. A median that is a
 * bound has an arrowhead at the end of its bar.
 */
export function participantsChart(
  people: readonly { participant: string; points: readonly DatedThreshold[] }[],
  test: TestScale,
): Chart {
  const title = 'Thresholds by participant';
  const all = people.flatMap(({ points }) => points);
  const half = tenths(Math.min((0.3 * PLOT_WIDTH) / people.length, 22));
  const radius = all.length > 150 ? 1.8 : 3;
  const bar = (x: number, y: number, reach: number) =>
    markup`<path d="M${tenths(x - reach)} ${y}h${2 * reach}" stroke="currentColor" stroke-width="2"/>`;
  const medianMark = (median: SignedValue, x: number, y: number, participant: string) => {
    const size = radius + 1;
    const arrowhead =
      median.sign && boundMark(tenths(x + half + size), y, median.sign, 'currentColor', { size });
    return markup`<g><title>${participant}: median ${signedText(median, test.scale)}</title>${bar(x, y, half)}${arrowhead}</g>`;
  };
  const medians = people.map(({ points }) =>
    points.filter(countedValue).length > 1 ? medianThreshold(points) : null,
  );
  const up = thresholdAxis(
    all.map(({ point }) => point?.value).filter((value) => value !== undefined),
    all.some(({ atChance }) => atChance),
    test,
  );
  const svg = plot({
    name: title,
    x: bandAxis(
      'Participant',
      people.map(({ participant }) => participant),
      0.8 * PLOT_WIDTH,
    ),
    y: up,
    legend: [
      ...thresholdKeys(all, medians),
      ...(medians.some(Boolean) ? [{ label: 'median', mark: (x: number, y: number) => bar(x, y, 6) }] : []),
    ],
    draw: ({ x, y }) =>
      people.map(({ participant, points }, index) => {
        const median = medians[index];
        const style = { color: BLUE, radius, whose: `${participant}, ` };
        return [
          points
            .toSorted((a, b) => dayOf(a.clock) - dayOf(b.clock))
            .map((one, at) => {
              const aside = half * ((2 * at + 1) / points.length - 1);
              return datedMarks(one, tenths(x(index) + aside), y, up.chanceAt, style);
            }),
          median && medianMark(median, x(index), y(median.value), participant),
        ];
      }),
  });
  return { title, svg };
}

/** Returns the median of these results, leaving out those at chance. It is null if that leaves none. */
export function medianThreshold(results: readonly ShownThreshold[]): SignedValue | null {
  return signedQuantile(
    results.map(countedValue).filter((value) => value !== null),
    0.5,
  );
}

/** Draws one test's result, with its date in the tip. */
function datedMarks(
  result: DatedThreshold,
  x: number,
  y: PlotScales['y'],
  chanceAt: number,
  { color, radius, whose }: { color: string; radius: number; whose: string },
): MarkupContent {
  const { text, clock, flagged } = result;
  const tip = `${whose}${clock.slice(0, 16)}: ${text}`;
  return resultMarks(result, x, y, chanceAt, { color, radius, size: radius + 1, tip, flagged });
}

function thresholdKeys(
  results: readonly DatedThreshold[],
  medians: readonly (SignedValue | null)[] = [],
): LegendItem[] {
  const mark = (x: number, y: number) => dot(x, y, ORANGE, { hollow: true });
  return [
    ...(results.some((one) => one.flagged && measuredValue(one)) ? [{ label: 'flagged', mark }] : []),
    ...resultKeys(results, medians),
  ];
}

/** Returns a legend item for each line that has a label. */
export function lineKeys(lines: readonly { label: string }[]): LegendItem[] {
  const fitsWhole = lines.reduce((total, { label }) => total + label.length, 0) <= KEY_CHARACTERS;
  const maxLength = fitsWhole ? KEY_CHARACTERS : Math.max(8, Math.floor(KEY_CHARACTERS / lines.length));
  return lines
    .map(({ label }, index) => swatch(shortened(label, maxLength), seriesColor(index)))
    .filter(({ label }) => label !== '');
}

/** Draws the dashed line that marks a change of settings. */
export function changeMark(x: number, top: number, bottom: number, tip = ''): Markup {
  return markup`<g opacity=".6">${tip && markup`<title>${tip}</title>`}${dashed(`M${x} ${top}V${bottom}`, 'currentColor')}</g>`;
}

/** Returns the legend item for changes of settings, if there are any. */
export function changeKey(changes: readonly unknown[]): LegendItem[] {
  return changes.length > 0
    ? [{ label: 'settings changed', mark: (x, y) => changeMark(x, y - 6, y + 6) }]
    : [];
}
