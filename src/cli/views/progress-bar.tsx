import { render, Text } from 'ink';
import type { ReactNode } from 'react';
import { errColors, inert } from './output.js';
import type { Progress } from './progress.js';

const WIDTH = 24;
const REDRAW_MS = 125;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

function Bar({ label, progress, ms }: { label: string; progress: Progress | null; ms: number }): ReactNode {
  const spinner = errColors.cyan(SPINNER.charAt(Math.floor(ms / REDRAW_MS) % SPINNER.length));
  if (!progress || progress.total === 0) return <Text wrap="truncate-middle">{`${spinner} ${label}`}</Text>;
  const share = Math.min(1, progress.done / progress.total);
  const filled = Math.round(share * WIDTH);
  const bar = errColors.cyan('█'.repeat(filled)) + errColors.dim('░'.repeat(WIDTH - filled));
  const left = ms > 2000 && share > 0.02 ? `  ${Math.ceil((ms / 1000) * (1 / share - 1))} s left` : '';
  return (
    <Text wrap="truncate-end">{`${spinner} ${bar} ${String(Math.floor(share * 100)).padStart(3)}%  ${label}${errColors.dim(left)}`}</Text>
  );
}

/** Draws the latest progress on stderr, until the function that it returns is called. */
export function showBar(label: string, latest: () => Progress | null): () => void {
  const began = performance.now();
  const frame = () => <Bar label={inert(label)} progress={latest()} ms={performance.now() - began} />;
  const view = render(frame(), { stdout: process.stderr, patchConsole: false, exitOnCtrlC: false });
  const timer = setInterval(() => view.rerender(frame()), REDRAW_MS);
  return () => {
    clearInterval(timer);
    view.rerender(null);
    view.clear();
    view.unmount();
  };
}
