import { Option } from 'commander';
import type { Command } from 'commander';
import { fitLevels } from '../../../engine/analysis/fit/fit.js';
import type { FitOptions } from '../../../engine/analysis/fit/fit.js';
import { Pooler } from '../../../engine/analysis/fit/pool.js';
import type { Pool } from '../../../engine/analysis/fit/pool.js';
import { CURVES } from '../../../engine/analysis/fit/sigmoids.js';
import { summarize } from '../../../engine/analysis/summary.js';
import type { Result } from '../../../engine/report/result.js';
import { poolTable, resultTable, ROW_KINDS } from '../../../engine/report/tables.js';
import type { RowKind } from '../../../engine/report/tables.js';
import { count } from '../../../engine/words.js';
import { passes, timeZone, withFilters } from '../../logs/filters.js';
import type { Filters } from '../../logs/filters.js';
import { csvFormat, jsonFormat, MOST_IN_FULL, poolTextFormat, textFormat } from '../../logs/formats.js';
import type { Format } from '../../logs/formats.js';
import { participantFromOption, pathsOrStdin, printProblem, readLogFiles } from '../../logs/read-files.js';
import type { ParticipantFrom } from '../../logs/read-files.js';
import { Sink } from '../../logs/sink.js';
import { formatOption, numberIn, withExamples } from '../../options.js';
import { note } from '../../views/output.js';

interface Options extends Filters, FitOptions {
  format: 'text' | 'json' | 'csv' | 'html';
  output?: string;
  full?: true;
  per?: RowKind;
  allTrials?: true;
  bom?: boolean;
  last?: number;
  participantFrom?: ParticipantFrom;
  fit?: true;
  pool?: true;
}

export function define(command: Command): void {
  const forFit = (option: Option) => option.implies({ fit: true });
  command
    .argument('[paths...]', "logs, folders, zips, or the original server's exports; - for standard input")
    .addOption(formatOption('csv', 'html'))
    .option('-o, --output <file>', 'write to this file')
    .option(
      '--tz <zone>',
      "the zone for times and dates; by default the log's own, else the local one",
      timeZone,
    )
    .option('--last <n>', 'take the threshold from the last n reversals', numberIn(1, 1000))
    .addOption(participantFromOption())
    .option('--full', `print every summary, even of more than ${MOST_IN_FULL} tests`)
    .optionsGroup('CSV:')
    .addOption(new Option('--per <row>', 'what each row is (default: test)').choices(ROW_KINDS))
    .option('--all-trials', 'with --per trial, add ignored and unanswered trials')
    .option('--bom', 'always start with a byte-order mark, as Excel needs for accents')
    .option('--no-bom', 'never start with one')
    .optionsGroup('Filters:');
  withFilters(command)
    .option('--practice', 'only practice tests')
    .option('--no-practice', 'only main tests')
    .optionsGroup('Fits:')
    .option('--fit', 'fit a psychometric function to each test')
    .addOption(forFit(new Option('--pool', "fit each participant's repeats of a test together")))
    .addOption(forFit(new Option('--curve <name>', 'its shape (default: normal)').choices(CURVES)))
    .addOption(
      forFit(
        new Option('--guess <rate>', 'the chance of guessing right').argParser(numberIn(0, 0.9, 'decimal')),
      ),
    )
    .option('--seed <n>', 'seed the bootstrap (default: 1)', numberIn(0, 2 ** 32 - 1))
    .action(async (paths: string[], options: Options) => {
      const { format, per, pool, allTrials } = options;
      if (per && format !== 'csv') command.error('error: --per needs --format csv');
      if (allTrials && per !== 'trial') command.error('error: --all-trials needs --per trial');
      if (pool && (per === 'staircase' || per === 'trial'))
        command.error('error: --pool goes with --per test or level');
      const results = resultsIn(pathsOrStdin(paths, command), options);
      if (pool && format !== 'html') await write(pooled(results, options), poolFormat(options), options);
      else await write(results, await resultFormat(options), options);
    });
  withExamples(
    command,
    'psypad summarize study/logs',
    'psypad summarize study/logs --format csv --per trial -o trials.csv',
    "psypad summarize study/logs --participant 'p0*' --no-practice --pool",
    'psypad summarize study/logs --fit --format html -o report.html',
  );
}

async function* resultsIn(paths: string[], options: Options): AsyncGenerator<Result> {
  const { format, last, tz, fit, pool } = options;
  let [read, kept] = [0, 0];
  for await (const { log, source, part, participant } of readLogFiles(paths, options.participantFrom)) {
    const summary = summarize(log, { source, participant, last });
    read++;
    if (!passes(options, summary)) continue;
    kept++;
    // The other forms carry each test's warnings themselves.
    if (format === 'csv' || pool) {
      for (const warning of log.warnings)
        printProblem({ severity: 'warning', code: 'damaged-log', path: source, ...warning });
    }
    // A MOCS has no threshold without a fit, so a report always fits one.
    const wanted = (fit && !pool) || (format === 'html' && summary.method === 'mocs');
    const fitted = wanted ? fitLevels(summary, options) : null;
    yield { log, summary, part, zone: tz ?? summary.timeZone, fitted };
  }
  if (kept === 0 && read > 0) note(`The filters leave none of the ${count(read, 'test')}.`);
}

async function* pooled(results: AsyncIterable<Result>, options: FitOptions): AsyncGenerator<Pool> {
  const pooler = new Pooler();
  for await (const { log, summary } of results) pooler.add(log, summary);
  yield* pooler.fitted(options);
}

async function resultFormat(options: Options): Promise<Format<Result>> {
  switch (options.format) {
    case 'text':
      return textFormat(options.full ?? false);
    case 'json':
      return jsonFormat(({ summary, part, fitted }) => ({ ...summary, part, ...fitted }));
    case 'csv': {
      const table = resultTable(options.per ?? 'test', {
        fit: options.fit ?? false,
        allTrials: options.allTrials ?? false,
      });
      return csvFormat(table, options.bom);
    }
    case 'html':
      return (await import('../../logs/html-format.js')).htmlFormat(options);
  }
}

function poolFormat({ format, per, bom }: Options): Format<Pool> {
  if (format === 'csv') return csvFormat(poolTable(per === 'level' ? per : 'test'), bom);
  return format === 'json' ? jsonFormat((pool) => pool) : poolTextFormat();
}

async function write<Item>(
  items: AsyncIterable<Item>,
  format: Format<Item>,
  { output }: Options,
): Promise<void> {
  const sink = new Sink(output);
  let written = 0;
  for await (const item of items) {
    await sink.write(format.add(item));
    written++;
  }
  // When nothing could be read, an empty result must not replace a good file.
  if (written > 0 || output === undefined || !process.exitCode) await sink.write(format.end());
  await sink.end();
}
