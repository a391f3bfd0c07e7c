// The frame that every chart shares. All styling is by presentation attributes, since the iPad's page allows no
// inline styles, and text takes the page's own colour.
import type { Axis } from './axes.js';
import { markup } from './markup.js';
import type { Content, Markup } from './markup.js';

/** Distinct for the common kinds of colour blindness, and readable on white or on a dark grey. */
const PALETTE = ['#2a7ab0', '#d9772b', '#2f9a7e', '#a860a3', '#8c8c3a', '#6f7f95'] as const;
export const [BLUE, ORANGE] = PALETTE;

export function seriesColor(index: number): string {
  return PALETTE[index % PALETTE.length] ?? BLUE;
}

const WIDTH = 480;
const HEIGHT = 270;
const FONT_SIZE = 11.5;
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 14, 30, 44];
export const PLOT_WIDTH = WIDTH - LEFT - RIGHT;

export interface Chart {
  title: string;
  svg: string;
}

/** From values to places in the picture. */
export interface Scales {
  x: (value: number) => number;
  y: (value: number) => number;
}

export interface LegendItem {
  label: string;
  mark: (x: number, y: number) => Markup;
}

export interface Plot {
  /** Read out by screen readers. */
  name: string;
  x: Axis;
  y: Axis;
  legend?: LegendItem[];
  draw: (scales: Scales) => Content;
}

export function plot({ name, x: across, y: up, legend = [], draw }: Plot): string {
  const scale =
    ({ low, high }: Axis, from: number, to: number) =>
    (value: number) =>
      tenths(from + ((value - low) / (high - low)) * (to - from));
  const [right, floor] = [WIDTH - RIGHT, HEIGHT - BOTTOM];
  const [x, y] = [scale(across, LEFT, right), scale(up, floor, TOP)];
  const grid = up.ticks.map(({ at }) => `M${LEFT} ${y(at)}H${right}`).join('');
  const notches = across.ticks.map(({ at }) => `M${x(at)} ${floor}v4`).join('');
  return picture(name, [
    markup`<path d="${grid}" stroke="currentColor" opacity=".1"/>`,
    markup`<g opacity=".7"><g text-anchor="end">${up.ticks.map(({ at, label }) => text(LEFT - 8, y(at) + 4, label))}</g>`,
    across.ticks.map(({ at, label }) => text(x(at), floor + 18, label)),
    text((LEFT + right) / 2, HEIGHT - 6, across.title),
    markup`<text transform="translate(12 ${(TOP + floor) / 2}) rotate(-90)">${up.title}</text></g>`,
    markup`<path d="M${LEFT} ${floor}H${right}${notches}" stroke="currentColor" opacity=".35"/>`,
    draw({ x, y }),
    legendRow(legend),
  ]);
}

/** In place of a chart that has nothing to show. */
export function emptyPlot(name: string, why: string): string {
  return picture(name, markup`<g opacity=".6" font-size="13">${text(WIDTH / 2, HEIGHT / 2, why)}</g>`);
}

export function text(x: number, y: number, label: string): Markup {
  return markup`<text x="${tenths(x)}" y="${tenths(y)}">${label}</text>`;
}

export function line(points: readonly (readonly [number, number])[], color: string, width = 1.5): Markup {
  return markup`<polyline points="${points.join(' ')}" fill="none" stroke="${color}" stroke-width="${width}" stroke-linejoin="round"/>`;
}

export function dashed(path: string, color: string): Markup {
  return markup`<path d="${path}" fill="none" stroke="${color}" stroke-dasharray="4 4"/>`;
}

export function dot(
  x: number,
  y: number,
  color: string,
  { radius = 3.5, hollow = false, tip = '' } = {},
): Markup {
  const paint = hollow ? markup`fill="#fff" stroke="${color}" stroke-width="1.5"` : markup`fill="${color}"`;
  return markup`<circle cx="${x}" cy="${y}" r="${tenths(radius)}" ${paint}>${tip && markup`<title>${tip}</title>`}</circle>`;
}

export function swatch(label: string, color: string, opacity = 0.85): LegendItem {
  const mark = (x: number, y: number) =>
    markup`<rect x="${x - 5}" y="${y - 5}" width="10" height="10" rx="2" fill="${color}" opacity="${opacity}"/>`;
  return { label, mark };
}

export function dashedKey(label: string, color: string): LegendItem {
  return { label, mark: (x, y) => dashed(`M${x - 6} ${y}h12`, color) };
}

export function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

function picture(name: string, content: Content): string {
  const font = markup`font-family="system-ui,sans-serif" font-size="${FONT_SIZE}" text-anchor="middle" fill="currentColor"`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${name}" ${font}>${content}</svg>`
    .text;
}

/** Along the top, ending at the right. Items that don't fit are left off. It keeps its size where a page enlarges the other text. */
function legendRow(items: readonly LegendItem[]): Content {
  let left = WIDTH - RIGHT;
  return items.toReversed().map(({ label, mark }) => {
    left -= label.length * 6 + 32;
    return (
      left >= 0 &&
      markup`${mark(left + 14, 11)}<g text-anchor="start" font-size="${FONT_SIZE}" opacity=".7">${text(left + 25, 15, label)}</g>`
    );
  });
}
