// Cuts a file into the texts of its logs as it streams past, so that an export of any size takes little memory.
// A file is logs one after another, or the original server's export as CSV or as JSON.
import { Readable } from 'node:stream';
import { decodeText } from '../../engine/decode-text.js';
import { LIMITS } from '../../engine/limits.js';
import { splitAtTests } from '../../engine/log/read.js';
import { UserError } from '../../engine/problem.js';
import { byteSize } from '../../engine/words.js';
import type { FileContents } from './find.js';
import { textChunks } from './text-chunks.js';
import type { ByteChunks } from './text-chunks.js';

/** Text that holds whole logs, and the line of the file on which it starts. */
export interface LogText {
  text: string;
  firstLine: number;
  /** How a message names it, if it is a record of an export. Such a text ought to hold a log. */
  record?: string;
}

const CSV_HEADER = /^(?:[^|\n]{0,200}?([,;\t]))? ?"?content"? ?(?:([,;\t])[^|\n]*)?$/im;

const STARTS_AS_LOG = /^\d+(\.\d+)?\|/;

/** Returns the texts of a file's logs. They come at once for a small file of plain logs, and otherwise as a stream. */
export function logTextsOf(bytes: FileContents): LogText[] | AsyncIterable<LogText> {
  if (!(bytes instanceof Uint8Array)) return streamedTexts(bytes);
  const { text } = decodeText(bytes);
  return STARTS_AS_LOG.test(text) ? [{ text, firstLine: 1 }] : streamedTexts([bytes]);
}

async function* streamedTexts(bytes: ByteChunks): AsyncGenerator<LogText> {
  const chunks = textChunks(bytes);
  const { value: first = '' } = await chunks.next();
  const all = (async function* () {
    yield first;
    yield* chunks;
  })();
  try {
    const head = STARTS_AS_LOG.test(first) ? '' : first.slice(0, 4096);
    const header = CSV_HEADER.exec(head);
    if (/^[ \t]*[[{]/m.test(head) && JSON_CONTENT.test(first)) yield* jsonTexts(all);
    else if (header)
      yield* csvTexts(all, header[1] ?? header[2] ?? ',', countLineBreaks(head.slice(0, header.index)));
    else yield* plainTexts(all);
  } finally {
    await chunks.return(undefined);
  }
}

async function* plainTexts(chunks: AsyncIterable<string>): AsyncGenerator<LogText> {
  let pending = '';
  let firstLine = 1;
  for await (const chunk of chunks) {
    // The last test may go on in the next chunk.
    const parts = pending === '' ? [''] : splitAtTests(pending);
    pending = withinLimit(parts.pop() ?? '') + chunk;
    for (const text of parts) {
      yield { text: withinLimit(text), firstLine };
      firstLine += countLineBreaks(text);
    }
  }
  yield { text: withinLimit(pending), firstLine };
}

async function* csvTexts(
  chunks: AsyncIterable<string>,
  delimiter: string,
  titleLines: number,
): AsyncGenerator<LogText> {
  const { parse, CsvError } = await import('csv-parse');
  // An export that was cut short ends inside a quoted cell. Closing the quote saves what the cell holds.
  const withQuotesClosed = async function* () {
    let quotes = 0;
    let toSkip = titleLines;
    for await (const chunk of chunks) {
      const text = toSkip > 0 ? chunk.split('\n').slice(toSkip).join('\n') : chunk;
      toSkip = 0;
      quotes += text.split('"').length - 1;
      yield text;
    }
    if (quotes % 2 === 1) yield '"';
  };
  const source = Readable.from(withQuotesClosed(), { objectMode: false });
  const parser = parse({
    delimiter,
    ltrim: delimiter !== '\t',
    relaxColumnCount: true,
    relaxQuotes: true,
    maxRecordSize: LIMITS.logBytes,
  });
  source.on('error', (error) => parser.destroy(error)).pipe(parser);
  let column = -1;
  let line = titleLines + 1;
  try {
    for await (const cells of parser as AsyncIterable<string[]>) {
      const text = cells[column];
      const firstLine = line + countLineBreaks(cells.slice(0, column).join(''));
      if (column < 0) column = cells.findIndex((cell) => cell.trim().toLowerCase() === 'content');
      else if (text && text.toLowerCase() !== 'content')
        yield { text, firstLine, record: `The row on line ${line}` };
      line += cells.reduce((total, cell) => total + countLineBreaks(cell), 1);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw logTooLargeError();
    throw new UserError(`The CSV is broken from line ${line}: its quotes don't pair up`, 'Export it again.');
  } finally {
    source.destroy();
  }
}

const JSON_CONTENT = /"content"\s{0,20}:\s{0,20}"/;

/** Yields each `content` string, wherever it stands in the JSON. Its lines are counted from its own start. */
async function* jsonTexts(chunks: AsyncIterable<string>): AsyncGenerator<LogText> {
  let pending = '';
  let records = 0;
  const unescapeRecord = (escaped: string): LogText => {
    const record = `Record ${++records}`;
    try {
      return { text: JSON.parse(`"${escaped}"`) as string, firstLine: 1, record };
    } catch {
      return { text: '', firstLine: 1, record };
    }
  };
  for await (const chunk of chunks) {
    pending = withinLimit(pending) + chunk;
    for (let key = JSON_CONTENT.exec(pending); key; key = JSON_CONTENT.exec(pending)) {
      const from = key.index + key[0].length;
      let to = from;
      while (to < pending.length && pending[to] !== '"') to += pending[to] === '\\' ? 2 : 1;
      if (to >= pending.length) break;
      yield unescapeRecord(pending.slice(from, to));
      pending = pending.slice(to);
    }
  }
  const cutShort = JSON_CONTENT.exec(pending);
  if (cutShort)
    yield unescapeRecord(
      pending
        .slice(cutShort.index + cutShort[0].length)
        .trimEnd()
        .replace(/\\(u\w{0,3})?$/, ''),
    );
  if (cutShort || !/[\]}]\s*$/m.test(pending.slice(-100))) {
    throw new UserError(
      `The JSON is cut short at record ${records}, so later logs may be missing`,
      'Export it again.',
    );
  }
}

function withinLimit(text: string): string {
  if (text.length > LIMITS.logBytes) throw logTooLargeError();
  return text;
}

function logTooLargeError(): UserError {
  return new UserError(
    `This is over the limit of ${byteSize(LIMITS.logBytes)} for one log`,
    'Check that it is the right file.',
  );
}

function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
