// A participant file as YAML: its syntax problems, its plain data, and where each value stands in the text.
import { isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument } from 'yaml';
import type { Document, YAMLError } from 'yaml';
import { messageOf } from '../problem.js';
import type { Problem } from '../problem.js';
import { standardKey } from './shapes.js';

/** A route to a value, such as `['tests', 0, 'timing', 'gap']`. */
export type KeyPath = readonly PropertyKey[];
export type Place = Pick<Problem, 'path' | 'line' | 'column'>;

export interface Source {
  /** Mappings, lists and strings only. Undefined when the problems leave it unreadable. */
  data: unknown;
  problems: Problem[];
  /** The place of a value's key, or of its nearest parent that is in the file. */
  locate: (keys: KeyPath) => Place;
}

/** The failsafe schema keeps every value as typed. */
export const YAML_OPTIONS = {
  schema: 'failsafe',
  merge: true,
  prettyErrors: false,
  logLevel: 'error',
} as const;

/** A colour read as a comment hides any later one on its line, so each of `rereads` may find more. */
export function readSource(text: string, path: string, rereads = 2): Source {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { ...YAML_OPTIONS, lineCounter });
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { path, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const locate = (keys: KeyPath) => placeAt(offsetOf(document, keys));

  const colors = swallowedColors(text);
  const swallowed = colors.map(({ offset, color }): Problem => ({
    severity: 'error',
    code: 'color-as-comment',
    ...placeAt(offset),
    message: `${color} is read as a comment, because it starts with # and has no quotes`,
    hint: `Write "${color}".`,
  }));
  // One slip sets off a run of errors after it, and only the first names the cause.
  const syntax = document.errors.slice(0, 1).map((error): Problem => ({
    severity: 'error',
    code: 'yaml-syntax',
    ...placeAt(error.pos[0]),
    ...explain(error),
  }));
  const pasted = PASTED.flatMap(({ pattern, ...cause }): Problem[] => {
    const offset = text.search(pattern);
    return offset < 0 ? [] : [{ severity: 'error', code: 'yaml-syntax', ...placeAt(offset), ...cause }];
  });
  if (pasted.length === 0 && colors.length > 0 && rereads > 0) {
    // Read on as though they had their quotes, so that the file's other problems show in the same run.
    const quoted = colors.reduceRight(
      (all, { offset, color }) => `${all.slice(0, offset)}"${color}"${all.slice(offset + color.length)}`,
      text,
    );
    const rest = readSource(quoted, path, rereads - 1);
    return { ...rest, problems: [...swallowed, ...(rest.data === undefined ? [] : rest.problems)] };
  }
  const problems = [pasted, swallowed].find((causes) => causes.length > 0) ?? syntax;
  if (problems.length > 0) return { data: undefined, problems, locate };

  try {
    return { data: document.toJS({ maxAliasCount: 1000 }), problems, locate };
  } catch (error) {
    const hint = 'Check each *alias and the &anchor that it names. Put text that starts with * in quotes.';
    const problem: Problem = {
      severity: 'error',
      code: 'yaml-syntax',
      path,
      message: messageOf(error),
      hint,
    };
    return { data: undefined, problems: [problem], locate };
  }
}

/** What comes along with text copied from a web page or a chat. The parser's own errors don't name these. */
const PASTED = [
  {
    pattern: /^([ -]*\u00a0[ \u00a0-]*\w+:|[ -]*\w+:\u00a0)/m,
    message: 'This line has a no-break space where YAML needs a plain one',
    hint: 'They come with text copied from a web page. Replace every one in the file with a space.',
  },
  { pattern: /^```/m, message: 'This line is a Markdown fence, not YAML', hint: 'Remove each ``` line.' },
];

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'This key is given twice. Remove one.',
  MULTIPLE_DOCS: 'Remove the "---" line: a file holds one participant.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation here, and put text that holds ": " in quotes.',
};

function explain(error: YAMLError): { message: string; hint: string } {
  return {
    message: `This is not valid YAML: ${error.code === 'MULTIPLE_DOCS' ? 'it has a second document' : error.message}`,
    hint:
      SYNTAX_HINTS[error.code] ??
      'Check the indentation, brackets and quotes on this line and the one before.',
  };
}

/** Finds `background: #808080`, which YAML takes as a key with no value. */
function swallowedColors(text: string): { offset: number; color: string }[] {
  const found = [];
  let [offset, key, colon] = [0, '', ''];
  for (const token of new Lexer().lex(text)) {
    // The lexer's own markers are control characters that are not in the text.
    if (['\x02', '\x18', '\x1f'].includes(token)) continue;
    const color = /^#([\da-f]{3}){1,2}\b/i.exec(token)?.[0];
    if (color && colon === ':' && ['background', 'color'].includes(standardKey(key)))
      found.push({ offset, color });
    if (!/^[ \t]+$/.test(token)) [key, colon] = [colon, token];
    offset += token.length;
  }
  return found;
}

function offsetOf(document: Document, keys: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of keys) {
    if (isAlias(node)) node = node.resolve(document);
    const named = (name: unknown) =>
      isScalar(name) && [name.value, standardKey(String(name.value))].includes(key);
    const pair = isMap(node) ? node.items.find((item) => named(item.key)) : undefined;
    node = isSeq(node) && typeof key === 'number' ? node.items[key] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
