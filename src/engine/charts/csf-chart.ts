// A contrast sensitivity function: the curve with its band, each frequency's own result, and the trials beneath them.
import type { ConditionSummary } from '../analysis/estimates.js';
import { shownThreshold } from '../analysis/shown-threshold.js';
import type { TestScale } from '../analysis/shown-threshold.js';
import type { CsfSettings } from '../model/procedure-settings.js';
import { logSensitivityAt } from '../procedures/csf/curve.js';
import type { BandPoint } from '../procedures/csf/curve.js';
import { frequencyOf } from '../procedures/csf/stimuli.js';
import { figure } from '../statistics.js';
import { logAxis } from './axes.js';
import { conditionTip } from './condition-charts.js';
import { factorAxis } from './factor-axis.js';
import { markup } from './markup.js';
import type { Markup, MarkupContent } from './markup.js';
import { band, BLUE, dot, line, ORANGE, plot, PLOT_WIDTH, swatch, tenths } from './plot.js';
import type { Chart, LegendItem } from './plot.js';
import { boundMark, markKeys, runsOf } from './threshold-marks.js';

/** Trials at one frequency and level stand side by side, at most this far apart. */
const TRIAL_SPACING = 6;

const correctMark = (x: number, y: number) =>
  markup`<g opacity=".45">${dot(x, y, 'currentColor', { radius: 2.2 })}</g>`;

const wrongMark = (x: number, y: number): Markup =>
  markup`<path d="M${tenths(x - 2.3)} ${tenths(y - 2.3)}l4.6 4.6m0 -4.6l-4.6 4.6" stroke="${ORANGE}" stroke-width="1.3"/>`;

const CURVE_KEYS: LegendItem[] = [
  { label: 'threshold', mark: (x, y) => dot(x, y, BLUE) },
  swatch('curve, 95% band', BLUE, 0.4),
];

/**
 * Draws sensitivity against frequency. A trial stands at one over its contrast, so the faintest are at the top. The axis
 * spans the test's range, and so is the same at every visit. With no `curve`, as for a guesser, only the trials are drawn.
 */
export function csfChart(
  { min, max, contrast }: Pick<CsfSettings, 'min' | 'max' | 'contrast'>,
  test: TestScale & { conditions: readonly ConditionSummary[] },
  curve: readonly BandPoint[],
): Chart {
  const title = 'Contrast sensitivity';
  const frequencies = test.conditions.map((condition) => frequencyOf(condition) ?? NaN);
  const sensitivityAt = (level: number) => 10 ** logSensitivityAt(contrast, level);
  const up = logAxis('Sensitivity (1 / contrast)', [min, max].map(sensitivityAt));
  const results = test.conditions.map((condition, index) => {
    const shown = curve.length > 0 ? shownThreshold(condition, test) : null;
    // The faintest level is the greatest sensitivity.
    const sign =
      shown && condition.bound ? ({ floor: '>', ceiling: '<' } as const)[condition.bound] : ('' as const);
    return { ...condition, shown, sign, frequency: frequencies[index] ?? NaN };
  });
  const columnWidth = (0.8 * PLOT_WIDTH) / frequencies.length;
  const svg = plot({
    name: title,
    x: factorAxis({ name: 'Frequency', unit: 'cpd', values: frequencies }, true),
    y: up,
    height: 240,
    legend: [
      ...markKeys(results.map(({ sign }) => ({ sign, value: 0 }))),
      { label: 'correct', mark: correctMark },
      { label: 'wrong', mark: wrongMark },
      ...(curve.length > 0 ? CURVE_KEYS : []),
    ],
    draw: ({ x, y }): MarkupContent => {
      const heightOf = (logSensitivity: number) =>
        y(Math.min(Math.max(10 ** logSensitivity, up.low), up.high));
      const isInSight = ({ mean }: BandPoint) => 10 ** mean >= up.low && 10 ** mean <= up.high;
      const trials = results.map(({ frequency, levels }) =>
        levels.map(({ level, presented, correct }) => {
          const spacing = Math.min(TRIAL_SPACING, columnWidth / presented);
          const marks = Array.from({ length: presented }, (_, trial) =>
            (trial < correct ? correctMark : wrongMark)(
              tenths(x(frequency) + spacing * (trial - (presented - 1) / 2)),
              y(sensitivityAt(Number(level))),
            ),
          );
          return markup`<g><title>${figure(frequency)} cpd, level ${level}: ${correct} of ${presented} correct</title>${marks}</g>`;
        }),
      );
      const marks = results.map(({ name, frequency, shown, sign }) => {
        if (!shown?.point) return null;
        const tip = conditionTip({ ...shown, name });
        const at = [x(frequency), y(sensitivityAt(shown.point.level))] as const;
        return sign ? boundMark(...at, sign, BLUE, { tip }) : dot(...at, BLUE, { tip });
      });
      return [
        trials,
        curve.length > 0 && [
          band(
            curve.map(({ frequency, ci95: [low, high] }) => [x(frequency), heightOf(low), heightOf(high)]),
            BLUE,
          ),
          runsOf(curve.map((point) => (isInSight(point) ? point : null))).map((run) =>
            line(
              run.map(({ frequency, mean }) => [x(frequency), heightOf(mean)]),
              BLUE,
              2,
            ),
          ),
        ],
        marks,
      ];
    },
  });
  return { title, svg };
}
