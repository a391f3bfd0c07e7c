// The thresholds of a test's conditions: at their places in the visual field, or side by side.
import { towardEasier, valueAt } from '../scale.js';
import type { Harder, Scale } from '../scale.js';
import { figure } from '../statistics.js';
import { axisFor, bandAxis, scaleAxis } from './axes.js';
import type { Axis } from './axes.js';
import { markup } from './markup.js';
import { BLUE, dot, line, ORANGE, plot, PLOT_WIDTH, swatch, tenths, text } from './plot.js';
import type { Chart } from './plot.js';

export interface ConditionPoint {
  name: string;
  /** The threshold in levels. */
  threshold: number | null;
  /** The threshold's 95% interval, in the scale's values. */
  interval: readonly [number, number] | null;
  /** `<` or `>` if the value is only a bound, else empty. */
  sign: string;
  /** The threshold in words, or why there is none. */
  words: string;
}

export interface PlacedPoint extends ConditionPoint {
  x: number;
  y: number;
}

const MIN_HEIGHT = 120;
const MAX_HEIGHT = 340;
const LARGEST_CELL = 46;

/**
 * Draws each threshold at its place in the visual field, as the participant faces the screen. As on a perimeter's
 * print-out, a place is darker where it needed an easier stimulus. The shades span `levels`.
 */
export function fieldMap(
  title: string,
  points: readonly PlacedPoint[],
  unit: string,
  { scale, harder, levels }: { scale?: Scale; harder?: Harder; levels: readonly number[] },
): Chart {
  const closest = points.reduce(
    (least, a, index) =>
      points
        .slice(0, index)
        .reduce((near, b) => Math.min(near, Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y))), least),
    Infinity,
  );
  const across = span(points.map(({ x }) => x));
  const up = span(points.map(({ y }) => y));
  // Both axes have one scale, so that the map keeps its shape.
  const zoom = Math.min(
    PLOT_WIDTH / (across.length + 1.3 * closest),
    MAX_HEIGHT / (up.length + 1.3 * closest),
  );
  const height = Math.round(Math.max(MIN_HEIGHT, (up.length + 1.3 * closest) * zoom));
  const cell = Math.max(Math.min(closest * zoom - 2, LARGEST_CELL), 5);
  const axis = (name: string, middle: number, room: number): Axis =>
    axisFor(`${name} (${unit})`, [middle - room / zoom / 2, middle + room / zoom / 2], {
      margin: 0,
      ticks: room / 60,
    });
  const horizontal = axis('Right of centre', across.middle, PLOT_WIDTH);
  const vertical = axis('Above centre', up.middle, height);

  const range = span(
    [...levels, ...points.map(({ threshold }) => threshold).filter((level) => level !== null)],
    false,
  );
  const ease = (level: number) => 0.5 + (towardEasier(harder) * (level - range.middle)) / (range.length || 1);
  const shade = (level: number) =>
    `#${Math.round(244 - 214 * ease(level))
      .toString(16)
      .repeat(3)}`;
  const key = (side: number) => {
    const level = range.middle + (side * range.length) / 2;
    return swatch(`${figure(valueAt(scale, level))}${scale ? ` ${scale.unit}` : ''}`, shade(level), 1);
  };
  const labels = points.map(({ threshold, sign }) =>
    threshold === null ? '–' : `${sign}${shortFigure(valueAt(scale, threshold))}`,
  );
  const size = tenths(Math.min(12.5, (1.6 * cell) / Math.max(2, ...labels.map(({ length }) => length))));
  const svg = plot({
    name: title,
    x: horizontal,
    y: vertical,
    height,
    legend: [key(-1), key(1)],
    draw: ({ x, y }) => [
      markup`<path d="M${x(horizontal.low)} ${y(0)}H${x(horizontal.high)}M${x(0)} ${y(vertical.low)}V${y(vertical.high)}" stroke="currentColor" opacity=".45"/>`,
      points.map(({ name, threshold, words, ...at }, index) => {
        const square = markup`<rect x="${tenths(x(at.x) - cell / 2)}" y="${tenths(y(at.y) - cell / 2)}" width="${tenths(cell)}" height="${tenths(cell)}" rx="3" fill="${threshold === null ? '#fff' : shade(threshold)}" stroke="${threshold === null ? ORANGE : '#ccc'}"/>`;
        const ink = threshold !== null && ease(threshold) > 0.55 ? '#fff' : '#111';
        const label =
          size >= 5 &&
          markup`<g fill="${ink}" font-size="${size}">${text(x(at.x), y(at.y) + size * 0.35, labels[index] ?? '')}</g>`;
        return markup`<g><title>${name}: ${words}</title>${square}${label}</g>`;
      }),
    ],
  });
  return { title, svg };
}

/** Draws the thresholds of a test's conditions side by side, with their intervals. A bound is a hollow dot. */
export function conditionsChart(points: readonly ConditionPoint[], scale: Scale | undefined): Chart {
  const title = 'Threshold by condition';
  const valued = points
    .map(({ threshold, ...point }, at) =>
      threshold === null ? null : { ...point, at, value: valueAt(scale, threshold) },
    )
    .filter((point) => point !== null);
  const whisker = (x: number, from: number, to: number) =>
    markup`<path d="M${x - 4} ${from}h8m-4 0V${to}m-4 0h8" fill="none" stroke="${BLUE}" stroke-width="1.5"/>`;
  const mark = (x: number, y: number, sign: string, tip = '') =>
    dot(x, y, sign ? ORANGE : BLUE, { radius: 4, hollow: sign !== '', tip });
  const svg = plot({
    name: title,
    x: bandAxis(
      'Condition',
      points.map(({ name }) => name),
      PLOT_WIDTH,
    ),
    y: scaleAxis(
      'Threshold',
      valued.flatMap(({ value, interval }) => [value, ...(interval ?? [])]),
      scale,
    ),
    legend: [
      ...(valued.some(({ sign }) => sign)
        ? [{ label: 'only a bound', mark: (x: number, y: number) => mark(x, y, '<') }]
        : []),
      ...(valued.some(({ interval }) => interval)
        ? [{ label: '95% interval', mark: (x: number, y: number) => whisker(x, y - 6, y + 6) }]
        : []),
    ],
    draw: ({ x, y }) => [
      // No line crosses a condition that gave no threshold.
      valued.map(({ at, value }, index) => {
        const next = valued[index + 1];
        return (
          next?.at === at + 1 &&
          line(
            [
              [x(at), y(value)],
              [x(next.at), y(next.value)],
            ],
            BLUE,
            0.5,
          )
        );
      }),
      valued.map(({ at, name, value, interval, sign, words }) => [
        interval && whisker(x(at), y(interval[0]), y(interval[1])),
        mark(x(at), y(value), sign, `${name}: ${words}`),
      ]),
    ],
  });
  return { title, svg };
}

/** Returns the middle and length of the values' range. It takes in 0 by default, as a map holds the screen's centre. */
function span(values: readonly number[], withZero = true): { middle: number; length: number } {
  const all = withZero || values.length === 0 ? [0, ...values] : values;
  const low = Math.min(...all);
  const high = Math.max(...all);
  return { middle: (low + high) / 2, length: high - low };
}

/** Formats a value in few enough digits to fit a small square. */
function shortFigure(value: number): string {
  return String(Math.abs(value) >= 10 ? Math.round(value) : Number(value.toPrecision(2)));
}
