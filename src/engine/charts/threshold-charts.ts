// How a threshold was reached, and how it changes: staircase tracks, the fitted function, and thresholds by day.
import { DAY_MS } from '../analysis/calendar.js';
import type { Fit } from '../analysis/fit/fit.js';
import { chanceCorrect } from '../analysis/fit/sigmoids.js';
import type { LevelSummary } from '../analysis/levels.js';
import type { StaircaseSummary, Track } from '../analysis/staircases.js';
import { figure } from '../analysis/statistics.js';
import { axisFor, percentAxis } from './axes.js';
import type { Axis } from './axes.js';
import { markup } from './markup.js';
import { BLUE, dashed, dot, line, ORANGE, plot, seriesColor, tenths } from './plot.js';
import { dashedKey, swatch } from './summary-charts.js';
import type { Chart } from './summary-charts.js';

export function trackChart(tracks: readonly Track[], staircases: readonly StaircaseSummary[]): Chart {
  const title = tracks.length === 1 ? 'Staircase track' : 'Staircase tracks';
  const longest = tracks.reduce((most, { length }) => Math.max(most, length), 1);
  const radius = longest > 40 ? 2.3 : 3.3;
  const key = tracks.length === 1 ? BLUE : 'currentColor';
  const ring = (x: number, y: number, color: string) =>
    markup`<circle cx="${x}" cy="${y}" r="${radius + 4}" fill="${color}" opacity=".22"/>`;
  const svg = plot({
    name: title,
    x: axisFor(tracks.length === 1 ? 'Trial' : 'Trial of each staircase', [1, longest], {
      whole: true,
      margin: 0.03,
      ticks: 8,
    }),
    y: axisFor(
      'Level',
      tracks.flat().map(({ level }) => level),
      { whole: true },
    ),
    legend: [
      { label: 'correct', mark: (x, y) => dot(x, y, key) },
      { label: 'wrong', mark: (x, y) => dot(x, y, key, { radius: 3, hollow: true }) },
      { label: 'reversal', mark: (x, y) => ring(x, y, key) },
      ...(staircases.some(({ threshold }) => threshold !== null) ? [dashedKey('threshold', key)] : []),
    ],
    draw: ({ x, y }) =>
      tracks.map((track, index) => {
        const color = seriesColor(index);
        const threshold = staircases[index]?.threshold ?? null;
        return [
          threshold !== null && dashed(`M${x(1)} ${y(threshold)}H${x(longest)}`, color),
          line(
            track.map(({ level }, at) => [x(at + 1), y(level)]),
            color,
            1.25,
          ),
          track.map(({ level, verdict, reversal }, at) => [
            reversal && ring(x(at + 1), y(level), color),
            dot(x(at + 1), y(level), color, { radius, hollow: verdict !== 'correct' }),
          ]),
        ];
      }),
  });
  return { title, svg };
}

export function fitChart(levels: readonly LevelSummary[], fit: Fit): Chart {
  const title = 'Psychometric function';
  const chance = chanceCorrect(fit);
  const across = axisFor('Level', [...levels.map(({ level }) => Number(level)), ...fit.ci95], {
    margin: 0.06,
    ticks: 7,
  });
  const samples = Array.from(
    { length: 81 },
    (_, step) => across.low + ((across.high - across.low) * step) / 80,
  );
  const most = levels.reduce((largest, { presented }) => Math.max(largest, presented), 1);
  const svg = plot({
    name: title,
    x: across,
    y: percentAxis('Correct', 1.04),
    legend: [dashedKey(`threshold ${figure(fit.threshold)}`, ORANGE), swatch('95% interval', ORANGE, 0.2)],
    draw: ({ x, y }) => {
      const [low, high, top] = [x(fit.ci95[0]), x(fit.ci95[1]), y(chance(fit.threshold))];
      return [
        markup`<rect x="${low}" y="${top}" width="${tenths(high - low)}" height="${tenths(y(0) - top)}" fill="${ORANGE}" opacity=".16"/>`,
        dashed(`M${x(across.low)} ${top}H${x(fit.threshold)}V${y(0)}`, ORANGE),
        line(
          samples.map((level) => [x(level), y(chance(level))]),
          BLUE,
          2,
        ),
        markup`<g opacity=".75">${levels.map(({ level, correct, presented }) =>
          dot(x(Number(level)), y(correct / presented), 'currentColor', {
            radius: 1.5 + 3.5 * Math.sqrt(presented / most),
            tip: `Level ${level}: ${correct} of ${presented} correct`,
          }),
        )}</g>`,
      ];
    },
  });
  return { title, svg };
}

export interface DatedThreshold {
  /** On the participant's own clock: `2025-03-01 09:30:00`. */
  clock: string;
  threshold: number;
  ci95: readonly [number, number] | null;
  flagged: boolean;
}

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** `scale` holds values that the axis must reach, so that charts of one test can be compared at a glance. */
export function trendChart(points: readonly DatedThreshold[], scale: readonly number[] = []): Chart {
  const title = 'Threshold across days';
  const dated = points
    .map((point) => ({ ...point, day: Date.parse(`${point.clock.replace(' ', 'T')}Z`) / DAY_MS }))
    .sort((a, b) => a.day - b.day);
  const radius = dated.length > 60 ? 2.2 : 3.5;
  const svg = plot({
    name: title,
    x: dayAxis(dated[0]?.day ?? 0, dated.at(-1)?.day ?? 0),
    y: axisFor('Threshold', [
      ...scale,
      ...points.flatMap(({ threshold, ci95 }) => [threshold, ...(ci95 ?? [])]),
    ]),
    legend: points.some(({ flagged }) => flagged)
      ? [{ label: 'flagged', mark: (x, y) => dot(x, y, ORANGE, { hollow: true }) }]
      : [],
    draw: ({ x, y }) => [
      line(
        dated.map(({ day, threshold }) => [x(day), y(threshold)]),
        BLUE,
      ),
      dated.map(({ day, clock, threshold, ci95, flagged }) => [
        ci95 &&
          markup`<path d="M${x(day)} ${y(ci95[0])}V${y(ci95[1])}" stroke="${BLUE}" stroke-width="3" opacity=".25"/>`,
        dot(x(day), y(threshold), flagged ? ORANGE : BLUE, {
          radius,
          hollow: flagged,
          tip: `${clock.slice(0, 16)}: ${figure(threshold)}`,
        }),
      ]),
    ],
  });
  return { title, svg };
}

/** In days since 1970, with each tick at noon. */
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
