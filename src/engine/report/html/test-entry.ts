// One test in the report: a row that opens into its numbers and charts.
import { wallClock, zoneName } from '../../analysis/calendar.js';
import { fitText } from '../../analysis/fit/fit.js';
import { staircaseTracks } from '../../analysis/staircases.js';
import { figure, percent } from '../../analysis/statistics.js';
import {
  durationText,
  flagText,
  LEVEL_HEADINGS,
  levelCells,
  outcomeText,
  surveyText,
  thresholdText,
} from '../../analysis/summary-text.js';
import { markup } from '../../charts/markup.js';
import type { Markup } from '../../charts/markup.js';
import {
  correctChart,
  presentationsChart,
  reactionTimeChart,
  reversalsChart,
} from '../../charts/summary-charts.js';
import type { Chart } from '../../charts/summary-charts.js';
import { fitChart, trackChart } from '../../charts/threshold-charts.js';
import type { Result } from '../result.js';
import { flagCodes, headline, testName } from '../text.js';
import { factsOf, figureOf, tableOf } from './parts.js';

export const ROW_HEADINGS = ['Start', 'Participant', 'Test', 'Trials', 'Correct', 'Threshold', 'Flags'];

export function testRow({ summary, zone, fitted }: Result): Markup {
  const { start, participant, trials, correct, outcome } = summary;
  const tags = new Set([...(outcome === 'finished' ? [] : [outcome]), ...flagCodes(summary)]);
  const cells = [
    start && wallClock(start, zone).slice(0, 16),
    participant,
    testName(summary),
    trials,
    trials > 0 ? percent(correct / trials) : null,
    headline(summary) ?? (fitted?.fit ? `${figure(fitted.fit.threshold)} (fit)` : null),
    [...tags].map((tag) => markup`<mark>${tag.replaceAll('-', ' ')}</mark> `),
  ];
  return markup`${cells.map((cell) => markup`<span>${cell ?? '–'}</span> `)}`;
}

export function testDetail(result: Result): Markup {
  const { log, summary, zone, fitted } = result;
  const { staircases, survey, secondary, timing, levels, flags, warnings } = summary;
  const { device, screen, refreshHz } = log.provenance ?? {};
  const findings = factsOf(
    [
      ...staircases.map((one) => [`Threshold of staircase ${one.index}`, thresholdText(one)] as const),
      ['Fit', fitted && !survey ? fitText(fitted) : null],
      ['Button pressed', survey && surveyText(survey)],
    ],
    'facts findings',
  );
  const facts = factsOf([
    ['Outcome', outcomeText(summary)],
    ['Duration', durationText(summary).replace(' minutes', ' min').replace(' seconds', ' s')],
    ['Secondary task', secondary && `${secondary.correct} of ${secondary.asked} correct`],
    ['Timing', timing && `${timing.presentations - timing.inexact} of ${timing.presentations} exact`],
    [
      'Device',
      [device, screen, refreshHz && `${Math.round(refreshHz)} Hz`].filter(Boolean).join(', ') || null,
    ],
    ['Time zone', zoneName(zone)],
    ['Log', summary.source],
  ]);
  const cautions = [...flags.map(flagText), ...warnings].map((caution) => markup`<li>${caution}</li>`);
  const results =
    !survey &&
    levels.length > 0 &&
    markup`<div class="charts">${chartsOf(result).map((chart) => figureOf(chart))}<figure><figcaption>Levels</figcaption>${tableOf(LEVEL_HEADINGS, levels.map(levelCells))}</figure></div>`;
  return markup`<div class="detail">${findings}${facts}${cautions.length > 0 && markup`<ul class="cautions">${cautions}</ul>`}${results}</div>`;
}

function chartsOf({ log, summary, fitted }: Result): Chart[] {
  const { staircases, levels } = summary;
  return [
    ...(fitted?.fit ? [fitChart(levels, fitted.fit)] : []),
    ...(staircases.length > 0 ? [trackChart(staircaseTracks(log), staircases), reversalsChart(summary)] : []),
    correctChart(summary),
    reactionTimeChart(summary),
    presentationsChart(summary),
  ];
}
