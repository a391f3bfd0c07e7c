// The output formats of `summarize`. Each takes results one at a time, so that memory doesn't grow with the study.
import type { Pool } from '../../../engine/analysis/fit/pool.js';
import type { Result } from '../../../engine/report/result.js';
import { overviewHeadings, overviewRow, poolText, resultText } from '../../../engine/report/text.js';
import type { Cell } from '../../../engine/table.js';
import { count } from '../../../engine/words.js';
import { fittedTable } from '../../terminal/fitted-table.js';
import { withoutControlCodes } from '../../terminal/output.js';

/** Turns items into text, one at a time. Each method returns the text that can now be written. */
export interface OutputFormat<Item> {
  add(item: Item): string;
  end(): string;
}

/** With more tests than this, the text format prints only the overview table, unless `--full` is given. */
export const MOST_IN_FULL = 20;
const RULE = `\n\n${'─'.repeat(60)}\n\n`;

/**
 * Returns the text format, which gives each test's summary and then an overview table. Unless `full` is true, the
 * summaries are held back, and are dropped if there are more than `MOST_IN_FULL`.
 */
export function textFormat(full: boolean, fit: boolean, width: number): OutputFormat<Result> {
  const rows: Cell[][] = [];
  const tasks = new Set<Result['summary']['task']>();
  let held = '';

  return {
    add(result) {
      rows.push(overviewRow(result, fit));
      tasks.add(result.summary.task);
      if (!full && rows.length > MOST_IN_FULL) {
        held = '';
        return '';
      }
      const text = `${rows.length > 1 ? RULE : ''}${withoutControlCodes(resultText(result))}`;
      if (!full) held += text;
      return full ? text : '';
    },
    end() {
      if (rows.length < 2) return rows.length === 0 ? '' : `${held}\n`;
      const table = fittedTable(overviewHeadings(tasks, fit), rows, ['Correct', 'Answers', 'Trials'], width);
      const overview = `${withoutControlCodes(table)}\n\n${count(rows.length, 'test')}`;
      if (full || held) return `${held}${RULE}${overview}\n`;
      return `${overview}. Add --full to see each one's summary.\n`;
    },
  };
}

/** Returns the text format for pooled fits, which draws a rule between one pool and the next. */
export function poolTextFormat(): OutputFormat<Pool> {
  let pools = 0;
  return {
    add: (pool) => `${pools++ > 0 ? RULE : ''}${withoutControlCodes(poolText(pool))}`,
    end: () => (pools > 0 ? '\n' : ''),
  };
}

/** Returns a format that writes one indented JSON array, with `view(item)` for each item. */
export function jsonFormat<Item>(view: (item: Item) => unknown): OutputFormat<Item> {
  let items = 0;
  return {
    add: (item) => `${items++ === 0 ? '[' : ','}${JSON.stringify([view(item)], null, 2).slice(1, -2)}`,
    end: () => (items === 0 ? '[]\n' : '\n]\n'),
  };
}
