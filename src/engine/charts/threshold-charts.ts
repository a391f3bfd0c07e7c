// How one test's threshold was reached: its staircase tracks, and its fitted function.
import { fitFigures } from '../analysis/fit/fit-text.js';
import type { Fit } from '../analysis/fit/fit.js';
import { chanceCorrect } from '../analysis/fit/sigmoids.js';
import type { LevelSummary } from '../analysis/levels.js';
import type { StaircaseSummary, Track } from '../analysis/staircases.js';
import { quantile } from '../analysis/statistics.js';
import { axisFor, logAxis, percentAxis } from './axes.js';
import { markup } from './markup.js';
import { BLUE, dashed, dashedKey, dot, line, ORANGE, plot, seriesColor, swatch } from './plot.js';
import type { Chart } from './plot.js';

export function trackChart(tracks: readonly Track[], staircases: readonly StaircaseSummary[]): Chart {
  const title = tracks.length === 1 ? 'Staircase track' : 'Staircase tracks';
  const longest = tracks.reduce((most, { length }) => Math.max(most, length), 1);
  const radius = longest > 40 ? 2.3 : 3.3;
  const key = tracks.length === 1 ? BLUE : 'currentColor';
  const ring = (x: number, y: number, color: string) =>
    markup`<circle cx="${x}" cy="${y}" r="${radius + 4}" fill="${color}" opacity=".22"/>`;
  const missed = tracks.flat().some(({ verdict }) => verdict === 'incorrect') ? 'wrong' : 'timeout';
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
      { label: missed, mark: (x, y) => dot(x, y, key, { radius: 3, hollow: true }) },
      { label: 'reversal', mark: (x, y) => ring(x, y, key) },
      ...(staircases.some(({ threshold }) => threshold !== null) ? [dashedKey('threshold', key)] : []),
      ...(staircases.length > 1
        ? staircases.map(({ index }, at) =>
            swatch(`${at === 0 ? 'staircase ' : ''}${index}`, seriesColor(at)),
          )
        : []),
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
  const tested = levels.map(({ level }) => Number(level));
  const shown = [...tested, ...fit.ci95];
  const logarithmic = fit.ci95[0] > 0 && growByRatio(tested);
  const across = logarithmic
    ? logAxis('Level (log scale)', shown)
    : axisFor('Level', shown, { margin: 0.06, ticks: 7 });
  const samples = Array.from({ length: 81 }, (_, step) => {
    const at = across.low + ((across.high - across.low) * step) / 80;
    return logarithmic ? 10 ** at : at;
  });
  const most = levels.reduce((largest, { presented }) => Math.max(largest, presented), 1);
  const interval = (from: number, to: number, y: number) =>
    markup`<path d="M${from} ${y - 4}v8m0-4H${to}m0-4v8" fill="none" stroke="${ORANGE}" stroke-width="1.75"/>`;
  const svg = plot({
    name: title,
    x: across,
    y: percentAxis('Correct', 1.04),
    legend: [
      dashedKey(`threshold ${fitFigures(fit).threshold}`, ORANGE),
      { label: '95% interval', mark: (x, y) => interval(x - 6, x + 6, y) },
    ],
    draw: ({ x: place, y }) => {
      const x = (level: number) => place(logarithmic ? Math.log10(level) : level);
      const top = y(chance(fit.threshold));
      return [
        dashed(`M${x(fit.threshold)} ${top}V${y(0)}`, ORANGE),
        line(
          samples.map((level) => [x(level), y(chance(level))]),
          BLUE,
          2,
        ),
        interval(x(fit.ci95[0]), x(fit.ci95[1]), top),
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

/** Levels such as 1, 2, 4, 8, 16, most of which a linear axis would crowd into its first quarter. */
function growByRatio(levels: readonly number[]): boolean {
  const [least = 0, median = 0, most = 0] = [0, 0.5, 1].map((share) => quantile(levels, share) ?? 0);
  return least > 0 && most >= 8 * least && median - least < 0.3 * (most - least);
}
