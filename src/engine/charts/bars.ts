import { bandAxis, CHARACTER_WIDTH } from './axes.js';
import type { Axis } from './axes.js';
import { markup } from './markup.js';
import { BLUE, plot, PLOT_WIDTH, tenths, text } from './plot.js';
import type { Plot } from './plot.js';

export interface Bar {
  /** Under the bar. */
  name: string;
  /** Null leaves its place empty. */
  value: number | null;
  /** Lines of text over the bar. Each shows only if every bar has room for it. */
  labels: string[];
  tip: string;
  /** Drawn as a whisker each way. */
  spread?: number | null;
  color?: string;
  faint?: boolean;
}

interface BarChart extends Pick<Plot, 'name' | 'legend'>, Partial<Pick<Plot, 'draw'>> {
  across: string;
  y: Axis;
  bars: Bar[];
}

export function barChart({ name, across, y: up, bars, legend, draw }: BarChart): string {
  const band = PLOT_WIDTH / bars.length;
  const width = tenths(Math.min(band * 0.72, 56));
  const fits = (row: number) =>
    bars.every(({ labels }) => (labels[row]?.length ?? 0) * CHARACTER_WIDTH <= band);
  const rows = fits(0) ? 1 + Number(fits(1)) : 0;
  return plot({
    name,
    legend,
    x: bandAxis(
      across,
      bars.map((bar) => bar.name),
      PLOT_WIDTH,
    ),
    y: up,
    draw: ({ x, y }) => [
      bars.map(({ value, labels, tip, spread, color = BLUE, faint }, index) => {
        if (value === null) return null;
        const [centre, top] = [x(index), y(Math.max(value, 0))];
        const height = tenths(Math.abs(y(0) - y(value)));
        const reach = spread ? y(value + spread) : top;
        const whisker =
          spread && `M${tenths(centre - 3)} ${reach}h6m-3 0V${y(Math.max(value - spread, 0))}m-3 0h6`;
        return [
          markup`<rect x="${tenths(centre - width / 2)}" y="${top}" width="${width}" height="${height}" rx="2" fill="${color}" opacity="${faint ? 0.35 : 0.85}"><title>${tip}</title></rect>`,
          whisker ? markup`<path d="${whisker}" fill="none" stroke="currentColor" opacity=".7"/>` : null,
          labels
            .slice(0, rows)
            .toReversed()
            .map((label, row) => text(centre, reach - 5 - row * 13, label)),
        ];
      }),
      draw?.({ x, y }),
    ],
  });
}
