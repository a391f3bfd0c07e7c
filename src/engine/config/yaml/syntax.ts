// Parses text into a YAML document. The parser is fed a token at a time, so that it stops as soon as a limit is
// passed.
import { Composer, CST, Lexer, Parser } from 'yaml';
import type { Document, ErrorCode } from 'yaml';
import { standardKey } from '../../keys/shapes.js';
import { LIMITS } from '../../limits.js';
import type { AtOffset, Problem } from '../../problem.js';
import { count } from '../../words.js';
import { likelyCauseNear } from './yaml-lint.js';
import { overLimitError, syntaxProblem } from './yaml-problems.js';

/**
 * The failsafe schema keeps every value as it was typed. The library's search for repeated keys is off, because it
 * takes quadratic time: `plainData` finds them.
 */
export const YAML_OPTIONS = {
  schema: 'failsafe',
  merge: true,
  resolveKnownTags: false,
  uniqueKeys: false,
  prettyErrors: false,
  logLevel: 'error',
} as const;

export interface ParsedYaml {
  document: Document;
  /** The first syntax error. One mistake sets off a run of errors, and only the first names the cause. */
  error: Problem<AtOffset> | null;
  /** An error for each unquoted colour, as in `background: #808080`, which YAML takes as a key with no value. */
  colors: (Problem<AtOffset> & { color: string })[];
}

/** Returns the document with its syntax problems. Throws an UnreadableYamlError if the text is over a limit. */
export function parseYaml(text: string): ParsedYaml {
  const colors: ParsedYaml['colors'] = [];
  const problems: Problem<AtOffset>[] = [];
  // Left to itself, the composer makes an Error, with a stack, for each of a million stray commas.
  const onError = (
    at: number | number[] | CST.Token,
    code: ErrorCode,
    message: string,
    warning?: boolean,
  ) => {
    const offset = typeof at === 'number' ? at : Array.isArray(at) ? (at[0] ?? 0) : at.offset;
    if (!warning && problems.length === 0) problems.push(parserProblem(offset, code, message));
  };
  const composer = new Composer(YAML_OPTIONS);
  Object.assign(composer, { onError });
  const [document, second] = composer.compose(tokensOf(text, colors), true, text.length);
  if (!document) throw new Error('The composer gave no document');
  problems.push(
    ...document.errors.map(({ pos: [offset], code, message }) => parserProblem(offset, code, message)),
  );
  if (second) problems.push(parserProblem(second.range[0], 'MULTIPLE_DOCS', 'it has a second document'));
  const [first] = problems.sort((a, b) => a.offset - b.offset);
  return { document, colors, error: first ? (likelyCauseNear(text, first.offset) ?? first) : null };
}

/** The lexer's own markers are control characters that are not in the text. */
const MARKERS = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];

/** Yields the parser's tokens while it checks the limits, and adds each unquoted colour that it passes to `colors`. */
function* tokensOf(text: string, colors: ParsedYaml['colors']): Generator<CST.Token> {
  const parser = new Parser();
  // The last two lexemes that were not spaces. Just before a value, they are its key and its colon.
  let key = '';
  let colon = '';
  let values = 0;
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') {
        yield* parser.end();
        return;
      }
    }
    // Besides the open lists and mappings, the stack holds the document and the scalar that is being read.
    if (parser.stack.length > LIMITS.yamlDepth + 2) throw tooDeepError(offset);
    const open = parser.stack.findLast((token) => 'items' in token);
    if (open && open.items.length > LIMITS.yamlEntries + 1) throw tooManyEntriesError(open.offset);
    if ((lexeme === CST.SCALAR || /^["'*[{]/.test(lexeme)) && ++values > LIMITS.yamlValues)
      throw tooManyValuesError(offset);
    if (MARKERS.includes(lexeme) || /^[ \t]/.test(lexeme)) continue;
    const color = colon === ':' && /^#([\da-f]{3}){1,2}\b/i.exec(lexeme)?.[0];
    if (color && ['background', 'color'].includes(standardKey(key))) {
      const message = `${color} is read as a comment, because it starts with # and has no quotes`;
      colors.push({
        severity: 'error',
        code: 'color-as-comment',
        offset,
        message,
        hint: `Write "${color}".`,
        color,
      });
    }
    key = colon;
    colon = lexeme;
  }
  yield* parser.end();
}

/** Returns the error to throw when lists and mappings are nested past the limit. */
export function tooDeepError(offset: number) {
  return overLimitError(offset, `${LIMITS.yamlDepth} lists or mappings inside one another`);
}

/** Returns the error to throw when one mapping or list is longer than the limit. */
export function tooManyEntriesError(offset: number) {
  return overLimitError(offset, `${count(LIMITS.yamlEntries, 'key')} or items in one mapping or list`);
}

/** Returns the error to throw when the whole file has more keys and values than the limit. */
export function tooManyValuesError(offset: number) {
  return overLimitError(
    offset,
    `${count(LIMITS.yamlValues, 'key')} and values in a file, with each *alias written out`,
  );
}

const HINTS: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the "---" line: a file holds one participant, study or recipe.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation here, and put text that holds ": " in quotes.',
  BAD_SCALAR_START: 'Put the text in quotes.',
  BAD_DQ_ESCAPE: "Put text that holds a backslash in 'single quotes'.",
};

/** Returns one of the YAML library's errors as a problem, with a hint of ours. */
function parserProblem(offset: number, code: ErrorCode, message: string): Problem<AtOffset> {
  const hint = HINTS[code] ?? 'Check the indentation, brackets and quotes on this line and the one before.';
  return syntaxProblem(offset, `This is not valid YAML: ${message.slice(0, 200)}`, hint);
}
