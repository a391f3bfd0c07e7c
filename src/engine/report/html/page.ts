// The report: one page that needs no network and no other file.
import type { Pool } from '../../analysis/fit/pool.js';
import { fitLinesWithValue } from '../../analysis/summary-text.js';
import { dateIn } from '../../calendar.js';
import { markup, trusted } from '../../charts/markup.js';
import type { Markup } from '../../charts/markup.js';
import { fitChart } from '../../charts/threshold-charts.js';
import { nameKey } from '../../names.js';
import { byNaturalOrder } from '../../order.js';
import { UserError } from '../../problem.js';
import { recordWarnings, warningText } from '../../records/record-warnings.js';
import { selectedVisits } from '../../records/selected-visits.js';
import type { VisitFilter } from '../../records/selected-visits.js';
import type { StudyRecords } from '../../records/study-records.js';
import { count } from '../../words.js';
import type { Result } from '../result.js';
import { flagLabelsOf, overviewHeadings, poolName } from '../text.js';
import { adherenceSection } from './adherence.js';
import { SCRIPT, STYLE } from './assets.js';
import { curvesSection } from './curves.js';
import { factorsSection } from './factors.js';
import { StudyMeasures } from './measures.js';
import { cautionsOf, factsOf, figureOf } from './parts.js';
import type { ReportSection } from './parts.js';
import { testDetail, testRow } from './test-entry.js';
import { daysSection, participantsSection } from './thresholds.js';
import { TimingQuality } from './timing.js';

/** The most tests of each kind in one report. A test of questions has no charts, and so takes far less room. */
const MAX_TESTS = { test: 5000, 'test of questions': 20_000 };
/** With more tests than this, the page starts with all of them closed. */
const MAX_OPEN_TESTS = 6;
/** With more tests than this, the page starts with their charts unbuilt. */
const MAX_BUILT_TESTS = 50;

interface TestEntry {
  order: string;
  row: Markup;
  detail: Markup;
  flagged: boolean;
}

/** Gathers tests one at a time, and makes the report's page from them. It refuses more than a page can hold. */
export class HtmlReport {
  private readonly entries: TestEntry[] = [];
  private readonly measures: StudyMeasures;
  private readonly counts = { test: 0, 'test of questions': 0 };
  private readonly timing = new TimingQuality();
  private readonly participants = new Set<string>();
  private readonly dates = new Set<string>();
  private readonly tasks = new Set<Result['summary']['task']>();
  private trials = 0;

  /** The `records` hold every log, and the `filter` is the one that chose the tests which are added. */
  constructor(
    private readonly records: StudyRecords,
    private readonly filter: VisitFilter,
  ) {
    this.measures = new StudyMeasures(records);
  }

  add(result: Result): void {
    const kind = Object.keys(result.summary.answers).length > 0 ? 'test of questions' : 'test';
    if (this.counts[kind]++ === MAX_TESTS[kind]) {
      const hint = 'Choose fewer with --participant, --test or --since, or use --format csv.';
      throw new UserError(
        `This is over the limit of ${count(MAX_TESTS[kind], kind, kind.replace('test', 'tests'))} in one report`,
        hint,
      );
    }
    const { summary, zone } = result;
    const { participant, start } = summary;
    this.measures.add(result);
    this.timing.add(result);
    this.trials += summary.trials;
    this.tasks.add(summary.task);
    if (participant !== null) this.participants.add(nameKey(participant));
    if (start !== null) this.dates.add(dateIn(start, zone));
    this.entries.push({
      order: `${participant ?? ''} ${start ?? ''}`,
      row: testRow(result),
      detail: testDetail(result),
      flagged: flagLabelsOf(summary).length > 0,
    });
  }

  page(pools: readonly Pool[], version: string): string {
    const dates = [...this.dates].sort();
    const span = [...new Set([dates[0], dates.at(-1)])].join(' to ');
    const { records, filter } = this;
    const sections = [
      curvesSection(this.measures),
      participantsSection(this.measures),
      factorsSection(this.measures),
      daysSection(this.measures, records, filter),
      adherenceSection(selectedVisits(records, filter)),
      poolSection(pools),
      this.timing.section(),
      this.testSection(),
    ].filter((section) => section !== null);
    const number = (n: number) => n.toLocaleString('en-US');
    const totals = factsOf(
      [
        ['Participants', this.participants.size > 0 ? number(this.participants.size) : null],
        ['Tests', number(this.entries.length)],
        ['Trials', number(this.trials)],
        ['Tests flagged', number(this.entries.filter(({ flagged }) => flagged).length)],
        ['Exact presentations', this.timing.exactShare()],
      ],
      'totals',
    );
    return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>psypad results${span && `, ${span}`}</title>
<style>${trusted(STYLE)}</style>
</head>
<body>
<header>
<p class="brand">psypad</p>
<h1>Results <span>${span}</span></h1>
<nav>${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
${totals}
${cautionsOf(recordWarnings(records, filter).map(warningText))}
</header>
<main>
${sections.map(({ id, title, about, content }) => markup`<section id="${id}"><h2>${title}</h2><p class="about">${about}</p>${content}</section>\n`)}
</main>
<footer>Made by psypad ${version}. ${this.timeoutRule()} Ignored, withdrawn and unanswered trials are not counted.</footer>
<script>${trusted(SCRIPT)}</script>
</body>
</html>
`.text;
  }

  private timeoutRule(): string {
    if (!this.tasks.has('compare')) return 'A timeout counts as a wrong answer.';
    const elsewhere = this.tasks.size > 1 ? ' In any other test it counts as a wrong answer.' : '';
    return `A timeout in a comparison is asked again.${elsewhere}`;
  }

  private testSection(): ReportSection {
    const { length } = this.entries;
    const entries = this.entries
      .toSorted((a, b) => byNaturalOrder(a.order, b.order))
      .map(({ row, detail, flagged }) => {
        // A browser keeps what is in <noscript> as plain text, which costs it almost nothing until the row is opened.
        const body = length > MAX_BUILT_TESTS ? markup`<noscript>${detail}</noscript>` : detail;
        return markup`<details${length <= MAX_OPEN_TESTS && ' open'}${flagged && ' data-flagged'}><summary class="row">${row}</summary>${body}</details>\n`;
      });
    const filter = markup`<form id="filter" hidden><input type="search" name="words" aria-label="Filter tests" placeholder="Filter by participant, factor, test, date or flag"><label><input type="checkbox" name="flagged"> Flagged only</label><output></output></form>`;
    const headings = overviewHeadings(this.tasks).map((heading) => markup`<span>${heading}</span>`);
    return {
      id: 'tests',
      title: 'Tests',
      about: 'Open a test for its charts and its table of levels.',
      content: markup`${length > MAX_OPEN_TESTS && filter}<div class="list"><div class="row headings">${headings}</div>${entries}</div>`,
    };
  }
}

function poolSection(pools: readonly Pool[]): ReportSection | null {
  if (pools.length === 0) return null;
  const titleOf = (pool: Pool) => `${poolName(pool)}: ${pool.participant ?? 'unknown participant'}`;
  const sorted = pools.toSorted((a, b) => byNaturalOrder(titleOf(a), titleOf(b)));
  const figures = sorted.map((pool) => {
    if (!pool.fit) return null;
    const size = `${count(pool.sources.length, 'test')}, ${count(pool.trials, 'trial')}${pool.settings ? `, settings ${pool.settings}` : ''}`;
    const chart = { ...fitChart(pool.levels, pool.fit, pool.scale ?? undefined), title: titleOf(pool) };
    return figureOf(chart, size, ...fitLinesWithValue(pool, pool.scale), ...pool.warnings);
  });
  const unfitted = sorted
    .filter((pool) => pool.noFit !== null)
    .map(
      (pool) =>
        markup`<li>${titleOf(pool)}. No fit, as ${pool.noFit.message}.${pool.warnings.map((warning) => ` Warning: ${warning}.`)}</li>`,
    );
  return {
    id: 'fits',
    title: 'Pooled fits',
    about:
      "Each participant's repeats of a test with the same settings, fitted together. Larger dots hold more trials.",
    content: markup`<div class="charts cards small">${figures}</div>${unfitted.length > 0 && markup`<ul class="unfitted">${unfitted}</ul>`}`,
  };
}
