// The four charts of section 8 of the PsyPad manual, each as SVG text.
import { guessRateOf } from '../analysis/fit/fit.js';
import type { Summary } from '../analysis/summary.js';
import { headingsFor, wordsFor } from '../model/task-words.js';
import { percent } from '../statistics.js';
import { count } from '../words.js';
import { axisFor, percentAxis } from './axes.js';
import { barChart } from './bars.js';
import { BLUE, emptyPlot, seriesColor, swatch } from './plot.js';
import type { Chart } from './plot.js';

const NO_TRIALS = 'No trial was answered';

/** Returns all four charts, in the manual's order. A chart with nothing to show says why. */
export function summaryCharts(summary: Summary): Chart[] {
  return [reactionTimeChart, correctChart, reversalsChart, presentationsChart].map((chart) => chart(summary));
}

/** Draws a bar for the mean reaction time at each level, with a whisker for its standard deviation. */
export function reactionTimeChart({ levels, secondary }: Summary): Chart {
  const title = 'Reaction time';
  if (levels.every(({ rtMeanMs }) => rtMeanMs === null)) {
    const why = secondary ? 'Tests with a secondary task log no reaction times' : NO_TRIALS;
    return { title, svg: emptyPlot(title, why) };
  }
  const bars = levels.map(({ level, rtMeanMs, rtSdMs }) => {
    const labels = [rtMeanMs?.toFixed(0) ?? '', ...(rtSdMs === null ? [] : [`(σ ${rtSdMs.toFixed(0)})`])];
    return {
      name: level,
      value: rtMeanMs,
      spread: rtSdMs,
      labels,
      tip: `Level ${level}: ${labels.join(' ')} ms`,
    };
  });
  const reach = bars.map(({ value, spread }) => (value ?? 0) + (spread ?? 0));
  const y = axisFor('Mean and SD (ms)', reach, { fromZero: true });
  return { title, svg: barChart({ name: title, across: 'Level', y, bars }) };
}

/** Draws a bar for the share of correct answers at each level, and a line at chance. */
export function correctChart(summary: Summary): Chart {
  const { levels } = summary;
  const heading = headingsFor(summary).correct;
  const title = `${heading} per level`;
  if (levels.length === 0) return { title, svg: emptyPlot(title, NO_TRIALS) };
  const chance = guessRateOf(summary) ?? 0;
  const svg = barChart({
    name: title,
    across: 'Level',
    y: percentAxis(heading, 1.06),
    bars: levels.map(({ level, correct, presented }) => ({
      name: level,
      value: correct / presented,
      // The axis gives the unit, so crowded bars do without it.
      labels: [percent(correct / presented).slice(0, levels.length > 10 ? -1 : undefined)],
      tip: `Level ${level}: ${correct} of ${presented} ${wordsFor(summary).correct}`,
    })),
    reference: chance > 0 ? { label: 'chance', value: chance } : null,
  });
  return { title, svg };
}

/** Draws a bar for the level of each reversal. Those that are not averaged into the threshold are faint. */
export function reversalsChart({ staircases, task }: Summary): Chart {
  const title = 'Reversals';
  const bars = staircases.flatMap(({ index, reversals, averaged, threshold }, position) =>
    reversals.map((level, at) => ({
      name: String(at + 1),
      value: level,
      labels: [String(level)],
      tip: `Staircase ${index}, reversal ${at + 1}: ${level}`,
      color: seriesColor(position),
      faint: threshold !== null && at < reversals.length - averaged,
    })),
  );
  if (bars.length === 0) {
    return {
      title,
      svg: emptyPlot(
        title,
        staircases.length === 0 ? 'Only staircases have reversals' : 'There were no reversals',
      ),
    };
  }
  const legend = [
    ...(staircases.length > 1
      ? staircases.map(({ index }, at) => swatch(`staircase ${index}`, seriesColor(at)))
      : []),
    ...(bars.some(({ faint }) => faint)
      ? [swatch(`not in the ${wordsFor({ task }).shortThreshold}`, BLUE, 0.35)]
      : []),
  ];
  const y = axisFor(
    'Level',
    bars.map(({ value }) => value),
    { fromZero: true, whole: true },
  );
  return { title, svg: barChart({ name: title, across: 'Reversal', y, bars, legend }) };
}

/** Draws a bar for the number of trials at each level. */
export function presentationsChart({ levels }: Summary): Chart {
  const title = 'Presentations per level';
  if (levels.length === 0) return { title, svg: emptyPlot(title, NO_TRIALS) };
  const bars = levels.map(({ level, presented }) => ({
    name: level,
    value: presented,
    labels: [String(presented)],
    tip: `Level ${level}: ${count(presented, 'presentation')}`,
  }));
  const y = axisFor(
    'Presentations',
    bars.map(({ value }) => value),
    { fromZero: true, whole: true },
  );
  return { title, svg: barChart({ name: title, across: 'Level', y, bars }) };
}
