import { estimateTest, evidenceOf } from '../analysis/estimates.js';
import type { ScaledEstimate } from '../analysis/estimates.js';
import { fitLevels } from '../analysis/fit/fit.js';
import type { FitResult } from '../analysis/fit/fit.js';
import { headingOf, summarize } from '../analysis/summary.js';
import type { Heading, Summary, SummaryOptions } from '../analysis/summary.js';
import { isScored } from '../log/test-log.js';
import type { TestLog } from '../log/test-log.js';
import { isQuestionnaire } from '../model/questionnaire.js';
import { procedureOf } from '../procedures/registry.js';

/** One test, with all that anything may say of it. Each part is worked out when it is first asked for. */
export class Result {
  readonly heading: Heading;
  /** The zone in which to give its times; null for the local one. */
  readonly zone: string | null;

  private summarized: Summary | undefined;
  private estimated: ScaledEstimate | undefined;
  private readonly fits = new Map<string | null, FitResult>();

  constructor(
    readonly log: TestLog,
    /** Which of its file's tests this is, counted from 1. */
    readonly part = 1,
    private readonly options: SummaryOptions & { tz?: string; fit?: boolean } = {},
  ) {
    this.heading = headingOf(log, options);
    this.zone = options.tz ?? this.heading.timeZone;
  }

  get summary(): Summary {
    return (this.summarized ??= summarize(this.log, this.options));
  }

  /** Whether its threshold comes from a fit, which its summary leaves out unless it has conditions. */
  get needsFit(): boolean {
    const { procedure } = this.log.test;
    return procedure !== undefined && !isQuestionnaire(procedure) && procedureOf(procedure).needsFit;
  }

  /** Whether its function is to be shown, even if its threshold needs none. */
  get showsFit(): boolean {
    return this.options.fit === true && !isQuestionnaire(this.log.test.procedure);
  }

  /** The function that fits the whole test, or one of its conditions. */
  fit(condition: string | null = null): FitResult {
    const { summary } = this;
    const { levels = [] } = summary.conditions.find(({ name }) => name === condition) ?? {};
    const data = condition === null ? summary : { levels, buttons: summary.buttons, harder: summary.harder };
    const fit = this.fits.get(condition) ?? fitLevels(data, this.options);
    this.fits.set(condition, fit);
    return fit;
  }

  /** The test's one result: its procedure's own estimate, whether or not that takes a fit. */
  get estimate(): ScaledEstimate {
    const { log } = this;
    if (!this.needsFit || log.test.conditions) return this.summary;
    return (this.estimated ??= estimateTest(log.test, log.trials.filter(isScored), {
      ...evidenceOf(log),
      fit: () => this.fit().fit,
    }));
  }

  get threshold(): number | null {
    return this.estimate.threshold;
  }
}
