// One log: the manual's four charts, its summary, and its lines.
import { useState } from 'preact/hooks';
import { staircaseTracks } from '../../../engine/analysis/staircases.js';
import { figure, percent } from '../../../engine/analysis/statistics.js';
import { flagText, summaryText, surveyText } from '../../../engine/analysis/summary-text.js';
import { summarize } from '../../../engine/analysis/summary.js';
import type { Summary } from '../../../engine/analysis/summary.js';
import { summaryCharts } from '../../../engine/charts/summary-charts.js';
import { readLogs } from '../../../engine/log/read.js';
import { withDatabase } from '../../device/database.js';
import { Button, Segments } from '../parts/controls.js';
import { Badge, Failure, Notice, sentence } from '../parts/layout.js';
import { useLoaded } from '../parts/use-loaded.js';
import type { LogEntry } from './stored-logs.js';

const VIEWS = ['Charts', 'Summary', 'Raw lines'] as const;

export function startText({ startedAt }: LogEntry): string {
  return new Date(startedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

async function readLog(id: string) {
  const text = (await withDatabase((db) => db.get('logs', id)))?.text ?? '';
  const [log] = readLogs(text);
  return { id, text, results: log && { summary: summarize(log), tracks: staircaseTracks(log) } };
}

export function LogPage({ entry }: { entry: LogEntry }) {
  const [view, setView] = useState<(typeof VIEWS)[number]>('Charts');
  const { value, error } = useLoaded(() => readLog(entry.id), [entry.id]);
  const { text, results } = value?.id === entry.id ? value : {};
  return (
    <main class="sheet" key={entry.id}>
      <header>
        <div>
          <h1>
            {entry.test} {results?.summary.practice && <Badge>Practice</Badge>}
          </h1>
          <p class="aside">
            {entry.participant} · {startText(entry)}
          </p>
        </div>
        <Segments label="View" names={VIEWS} pressed={[view]} onPress={setView} />
      </header>
      <Failure error={error} />
      {results && view === 'Charts' && <Charts summary={results.summary} />}
      {results && view === 'Summary' && (
        <pre class="card">{summaryText(results.summary, { tracks: results.tracks })}</pre>
      )}
      {text && (view === 'Raw lines' || !results) && <pre class="card">{text}</pre>}
    </main>
  );
}

function Charts({ summary }: { summary: Summary }) {
  const { outcome, error, trials, correct, timeouts, threshold, method, survey, flags } = summary;
  const [enlarged, setEnlarged] = useState<string | null>(null);
  const charts = summaryCharts(summary).filter(({ title }) => title === (enlarged ?? title));
  const figures = {
    Outcome: outcome,
    Trials: String(trials),
    ...(survey
      ? { Answer: surveyText(survey) }
      : { Correct: trials > 0 ? percent(correct / trials) : 'none' }),
    Timeouts: String(timeouts),
    ...(method === 'staircase' && { Threshold: threshold === null ? 'none' : figure(threshold) }),
  };
  const cautions = [
    ...(error === null ? [] : [`The test ended with an error: ${error}`]),
    ...flags.map(flagText),
  ];
  return (
    <>
      <dl class="figures card">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt class="aside">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <div class="charts">
        {charts.map(({ title, svg }) => (
          <figure key={title} class="card">
            <figcaption>
              {title}
              <Button
                kind="quiet"
                label={enlarged ? undefined : `Enlarge ${title}`}
                onClick={() => setEnlarged(enlarged ? null : title)}
              >
                {enlarged ? 'Show all' : 'Enlarge'}
              </Button>
            </figcaption>
            {/* The engine escapes all that a chart takes from a log. */}
            <div dangerouslySetInnerHTML={{ __html: svg }} />
          </figure>
        ))}
      </div>
      {cautions.length > 0 && (
        <Notice tone="caution">
          {cautions.map((words) => (
            <p key={words}>{sentence(words)}</p>
          ))}
        </Notice>
      )}
    </>
  );
}
