import type { FitOptions } from '../../../engine/analysis/fit/fit.js';
import { Pooler } from '../../../engine/analysis/fit/pool.js';
import { HtmlReport } from '../../../engine/report/html/page.js';
import type { Result } from '../../../engine/report/result.js';
import { VERSION } from '../../../installation.js';
import type { OutputFormat } from './formats.js';

/** Returns the format that collects every result, and gives the whole HTML report at the end. */
export function htmlFormat(options: FitOptions & { pool?: boolean; since?: string }): OutputFormat<Result> {
  const report = new HtmlReport(options.since);
  const pooler = new Pooler();
  return {
    add(result) {
      report.add(result);
      if (options.pool) pooler.add(result.log, result.summary);
      return '';
    },
    end: () => report.page([...pooler.fitted(options)], VERSION),
  };
}
