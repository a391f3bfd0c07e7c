import type { Command } from 'commander';
import { formatOption, numberIn, withExamples } from '../options.js';
import { connect } from '../sync/client/connect.js';
import { terminalWidth } from '../terminal/fitted-table.js';
import { printResult } from '../terminal/output.js';
import { statusText } from './status/status-text.js';
import { statusFetcher } from './status/status.js';

/** Defines `psypad status`, which shows how each participant and device is doing, once or continuously. */
export function define(command: Command): void {
  command
    .option('--days <n>', 'how far back to count scheduled days', numberIn(1, 3660), 28)
    .option('--watch', 'keep it up to date; without a terminal, print it once')
    .addOption(formatOption())
    .action(async ({ days, watch, format }: { days: number; watch?: true; format: string }) => {
      const refresh = statusFetcher(await connect(), days);
      const first = await refresh();
      const live = watch && format === 'text' && process.stdout.isTTY && process.env.TERM !== 'dumb';
      if (live) await (await import('./status/watch.js')).watchStatus({ first, refresh });
      else printResult(format, first, (status) => statusText(status, terminalWidth()));
    });
  withExamples(command, 'psypad status', 'psypad status --watch --days 7');
}
