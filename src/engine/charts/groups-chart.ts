// The thresholds of groups of participants, across visits.
import { AT_CHANCE } from '../analysis/shown-threshold.js';
import type { TestScale } from '../analysis/shown-threshold.js';
import { signedQuantile, signedText } from '../analysis/signed-values.js';
import type { SignedValue } from '../analysis/signed-values.js';
import type { Scale } from '../scale.js';
import { count } from '../words.js';
import { axisFor } from './axes.js';
import { markup } from './markup.js';
import type { MarkupContent } from './markup.js';
import { band, dot, line, plot, seriesColor, tenths } from './plot.js';
import type { Chart, PlotScales } from './plot.js';
import { changeKey, changeMark, lineKeys } from './study-charts.js';
import type { ChartLine } from './study-charts.js';
import { boundMark, chanceMark, markKeys, markOffset, runsOf, thresholdAxis } from './threshold-marks.js';

/** One group's results at one visit. */
export interface GroupVisit {
  visit: number;
  /** A threshold for each participant who gave one. */
  values: readonly SignedValue[];
  /** How many results were at chance, and so are not among the values. */
  atChance: number;
}

interface VisitQuartiles extends GroupVisit {
  low: SignedValue;
  median: SignedValue;
  high: SignedValue;
}

/**
 * Draws a line for each group, through the median of its participants at each visit, in a band that holds the middle
 * half of them. A median or a band's edge that depends on a bound is drawn as one.
 */
export function groupsChart(
  across: string,
  groups: readonly ChartLine<GroupVisit>[],
  changes: readonly number[],
  test: TestScale,
): Chart {
  const title = 'Threshold by factor';
  const lines = groups.map((group, index) => ({
    ...group,
    quartiles: group.points.map(quartilesOf).filter((one) => one !== null),
    color: seriesColor(index),
    aside: markOffset(index, groups.length),
  }));
  const visits = groups.flatMap(({ points }) => points);
  const all = lines.flatMap(({ quartiles }) => quartiles);
  const anyAtChance = visits.some(({ atChance }) => atChance > 0);
  const up = thresholdAxis(
    all.flatMap(({ low, median, high }) => [
      low.value,
      high.value,
      ...levelEachWay(median.value, test.scale),
    ]),
    anyAtChance,
    test,
  );
  const visitAxis = axisFor(
    across,
    visits.map(({ visit }) => visit),
    { whole: true, margin: 0.04, ticks: 12 },
  );
  const svg = plot({
    name: title,
    x: { ...visitAxis, ticks: visitAxis.ticks.filter(({ at }) => at > 0) },
    y: up,
    legend: [
      ...changeKey(changes),
      ...markKeys(
        all.flatMap(({ low, median, high }) => [low, median, high]),
        anyAtChance,
      ),
      ...lineKeys(lines),
    ],
    draw: ({ x, y }) => [
      changes.map((visit) =>
        changeMark(x(visit - 0.5), y(up.high), y(up.low), `Someone's settings changed by visit ${visit}`),
      ),
      lines.map((group) => middleHalf(group, { x, y })),
      lines.map((group) => medians(group, { x, y })),
      lines.map(({ label, points, color, aside }) =>
        points
          .filter(({ atChance }) => atChance > 0)
          .map(({ visit, atChance }) =>
            chanceMark(x(visit) + aside, y(up.chanceAt), color, {
              tip: `${label}, ${visit}: ${count(atChance, 'result')} ${AT_CHANCE}, left out`,
            }),
          ),
      ),
    ],
  });
  return { title, svg };
}

function quartilesOf(results: GroupVisit): VisitQuartiles | null {
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => signedQuantile(results.values, share));
  return low && median && high ? { ...results, low, median, high } : null;
}

interface GroupLine {
  label: string;
  quartiles: readonly VisitQuartiles[];
  color: string;
  aside: number;
}

/** Nothing is drawn across a visit at which nobody in the group gave a threshold. */
const isNextVisit = (before: GroupVisit, after: GroupVisit) => after.visit === before.visit + 1;

function middleHalf({ label, quartiles, color, aside }: GroupLine, { x, y }: PlotScales): MarkupContent {
  const bands = runsOf(quartiles, isNextVisit).map((run) =>
    band(
      run.flatMap(({ visit, low, high }) =>
        (run.length > 1 ? [0] : [-8, 8]).map(
          (wide) => [x(visit) + wide, y(low.value), y(high.value)] as const,
        ),
      ),
      color,
    ),
  );
  const edgeMark = ({ visit, median }: VisitQuartiles, edge: SignedValue, name: string) =>
    edge.sign !== '' &&
    signedText(edge) !== signedText(median) &&
    markup`<g opacity=".55">${boundMark(tenths(x(visit) + aside), y(edge.value), edge.sign, color, {
      size: 3,
      tip: `${label}, ${visit}: ${name} quartile ${signedText(edge)}`,
    })}</g>`;
  return [bands, quartiles.map((one) => [edgeMark(one, one.low, 'lower'), edgeMark(one, one.high, 'upper')])];
}

function medians({ label, quartiles, color, aside }: GroupLine, { x, y }: PlotScales): MarkupContent {
  const measured = quartiles.filter(({ median }) => median.sign === '');
  return [
    runsOf(measured, isNextVisit).map((run) =>
      line(
        run.map(({ visit, median }) => [x(visit), y(median.value)]),
        color,
        2,
      ),
    ),
    quartiles.map(({ visit, median, values }) => {
      const bounds = values.filter(({ sign }) => sign).length;
      const tip = `${label}, ${visit}: median ${signedText(median)} of ${values.length}${bounds > 0 ? `, with ${count(bounds, 'bound')}` : ''}`;
      return median.sign
        ? boundMark(tenths(x(visit) + aside), y(median.value), median.sign, color, { tip })
        : dot(x(visit), y(median.value), color, { radius: quartiles.length > 40 ? 2 : 3, tip });
    }),
  ];
}

/**
 * Returns the values one level below and above this one. An axis that spanned less would make a fraction of a level
 * look like a large change.
 */
function levelEachWay(value: number, scale: Scale | null): number[] {
  if (!scale) return [];
  return [-1, 1].map((side) =>
    'step' in scale ? value + side * scale.step : value * 10 ** (side * scale.logStep),
  );
}
