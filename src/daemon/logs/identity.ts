// Decides which uploads are the same log. Two are taken as one only when all that the shorter holds is in the longer.
import { createHash } from 'node:crypto';
import { readLogs } from '../../engine/log/read.js';
import type { FinishedVisit } from '../../engine/protocol.js';

export interface LogIdentity {
  /** The part of the id that every version of a log has: our player's own id, or else a hash of the first line. */
  stem: string;
  /** Whether the log has an id from our player. */
  ours: boolean;
  participant: string | null;
  study?: string;
  test: string | null;
  start: string | null;
  bundle: string | null;
  moreBundles?: string[];
  finished?: Omit<FinishedVisit, 'test'>;
  /** When it began, by the daemon's clock if the log says how far its own was out. NaN if it doesn't parse. */
  beganMs: number;
}

/** `test_begin` is sought only this far in, so that a large file of something else costs nothing. */
const HEAD_CHARACTERS = 64 * 1024;
/** Its line holds the whole test, which may have hundreds of conditions or questions. */
const BEGIN_LINE_CHARACTERS = 2 * 1024 * 1024;

const isHash = (text: string) => /^[0-9a-f]{64}$/.test(text);

/** Returns what identifies a log and is listed with it, mostly from its opening lines. It accepts any text. */
export function identifyLog(text: string): LogIdentity {
  const begins = text.slice(0, HEAD_CHARACTERS).includes('|test_begin|');
  const head = text.slice(0, begins ? BEGIN_LINE_CHARACTERS : HEAD_CHARACTERS).trimStart();
  const lineEnd = head.indexOf('\n', Math.max(head.indexOf('|test_begin|'), 0));
  const opening = lineEnd < 0 ? head : head.slice(0, lineEnd);
  const [log] = readLogs(opening);
  const { id = '', participant, study, bundle, bundles, visit, day, clock } = log?.provenance ?? {};
  const moreBundles = Object.values(bundles ?? {}).filter(isHash);
  // Ids become file names, on systems that ignore letter case too.
  const ours = /^[a-z0-9][a-z0-9-]{7,63}$/.test(id);
  const start = new Date(log?.startMs ?? NaN);
  return {
    stem: ours ? id : createHash('sha256').update(opening.trimEnd()).digest('hex').slice(0, 16),
    ours,
    participant: label(participant),
    study,
    test: label(log?.settings.name),
    start: Number.isNaN(start.getTime()) ? null : start.toISOString().replace('.000', ''),
    bundle: bundle && isHash(bundle) ? bundle : null,
    ...(moreBundles.length > 0 && { moreBundles }),
    ...(visit &&
      day &&
      /^[\d.]+\|test_finished\|/m.test(text) && { finished: { visit, day: day.slice(0, 10) } }),
    beganMs: start.getTime() - (clock?.aheadMs ?? 0),
  };
}

/**
 * Returns text from a log or its sender as one line of at most 200 characters, for lists. It is null if that is empty.
 */
export function label(text: string | null | undefined): string | null {
  return (
    text
      ?.trim()
      .slice(0, 200)
      .replace(/\p{Cc}/gu, ' ') || null
  );
}

/** Tells whether an upload is contained in a stored log with the same stem, is a longer version of it, or differs. */
export function compareLogs(upload: string, stored: string): 'within' | 'longer' | 'different' {
  const given = upload.trim();
  const kept = stored.trim();
  if (kept.startsWith(given)) return 'within';
  if (given.startsWith(kept)) return 'longer';
  if (kept.startsWith(withoutInterruption(given))) return 'within';
  return given.startsWith(withoutInterruption(kept)) ? 'longer' : 'different';
}

/**
 * Returns a log without a final `test_interrupted` line. A player adds that line when it gives a test up, so a longer
 * version need not have it there.
 */
function withoutInterruption(text: string): string {
  const lastLine = text.lastIndexOf('\n') + 1;
  return lastLine > 0 && /^[\d.]+\|test_interrupted\|/.test(text.slice(lastLine))
    ? text.slice(0, lastLine)
    : text;
}

/** Returns the first free id for a log with this stem. Different logs with one stem are `STEM`, `STEM_2`, `STEM_3`. */
export function unusedLogId(stem: string, isTaken: (id: string) => boolean): string {
  let id = stem;
  for (let n = 2; isTaken(id); n++) id = `${stem}_${n}`;
  return id;
}

/** Returns a log's id without the number that `unusedLogId` may have added. */
export function stemOf(id: string): string {
  const mark = id.indexOf('_');
  return mark < 0 ? id : id.slice(0, mark);
}
