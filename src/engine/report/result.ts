import type { FitResult } from '../analysis/fit/fit.js';
import { headingOf, summarize } from '../analysis/summary.js';
import type { Heading, Summary, SummaryOptions } from '../analysis/summary.js';
import type { TestLog } from '../log/test-log.js';

/** One test, with all that a table or a report may say of it. */
export class Result {
  readonly heading: Heading;
  /** The zone in which to give its times; null for the local one. */
  readonly zone: string | null;
  /** Null unless a fit was asked for. */
  fitted: FitResult | null = null;
  private summarized: Summary | undefined;

  constructor(
    readonly log: TestLog,
    /** Which of its file's tests this is, counted from 1. */
    readonly part: number,
    private readonly options: SummaryOptions & { tz?: string },
  ) {
    this.heading = headingOf(log, options);
    this.zone = options.tz ?? this.heading.timeZone;
  }

  /** Worked out when first asked for: a table of trials needs only the heading. */
  get summary(): Summary {
    return (this.summarized ??= summarize(this.log, this.options));
  }
}
