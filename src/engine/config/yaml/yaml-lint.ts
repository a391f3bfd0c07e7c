// The slips that people make in YAML, which it takes for something else. One that would leave a file loading is a
// warning, so that the file keeps its meaning.
import { isPair, isScalar, visit } from 'yaml';
import type { Document, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { AtOffset, Problem } from '../../problem.js';
import { syntaxProblem } from './yaml-problems.js';

/** What comes along with text copied from a web page or a chat. The parser's own errors don't name these. */
const PASTED = [
  {
    pattern: /^([ -]*\u00a0[ \u00a0-]*\w+:|[ -]*\w+:\u00a0)/m,
    message: 'This line has a no-break space where YAML needs a plain one',
    hint: 'They come with text copied from a web page. Replace every one in the file with a space.',
  },
  { pattern: /^```/m, message: 'This line is a Markdown fence, not YAML', hint: 'Remove each ``` line.' },
];

export function lintPastedText(text: string): Problem<AtOffset>[] {
  return PASTED.flatMap(({ pattern, message, hint }) => {
    const offset = text.search(pattern);
    return offset < 0 ? [] : [syntaxProblem(offset, message, hint)];
  });
}

type Wording = Required<Pick<Problem, 'message' | 'hint'>>;

/** Enough of a line to find a slip in, and to quote. */
const SHORT = 200;
const NO_SPACE = /^([\p{L}\p{N}_.-]+):(?!\/\/)([^\s:].*)/u;
const STRAIGHT_QUOTES =
  'Type straight quotes (") in place of the curly ones, which come from a word processor.';

function missingSpace(typed: string): Wording {
  return {
    message: `"${typed}" has no space after its colon, so it is not read as a key and a value`,
    hint: `Write ${typed.replace(NO_SPACE, '$1: $2')}`,
  };
}

const LINE_CAUSES: [RegExp, (line: string) => Wording][] = [
  [
    /^-[A-Za-z{]/,
    (line) => ({ message: 'This line has no space after its dash', hint: `Write - ${line.slice(1)}` }),
  ],
  [
    /^[–—•]\s/,
    () => ({
      message: "This line starts with a word processor's dash or bullet",
      hint: 'Type a plain hyphen (-) in its place.',
    }),
  ],
  [/^(- )?[A-Za-z]\w*:[^\s:]/, (line) => missingSpace(line.replace(/^- /, ''))],
  [
    /^[^"'#]*[[{]([^"'#\]}]* )?#.*[\]}]/,
    () => ({
      message: 'A # on this line starts a comment, which hides the closing bracket',
      hint: 'Put the text that holds it in quotes.',
    }),
  ],
  [
    /^[^"'#]*[“‘„]([^”’]*: |.*["']$)|^[^"'#]*"[^"]*”[^"]*$/,
    () => ({
      message: 'This line has curly quotes, which YAML takes as part of the text',
      hint: STRAIGHT_QUOTES,
    }),
  ],
];

/** The cause of a syntax error, if a known one is on its line or the line before. */
export function likelyCauseNear(text: string, offset: number): Problem<AtOffset> | null {
  const startOfLine = (at: number) => (at <= 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1);
  const own = startOfLine(offset);
  for (const start of [startOfLine(own - 1), own]) {
    const [, indent = '', line = ''] = /^( *)(.*)/.exec(text.slice(start, start + SHORT)) ?? [];
    const cause = LINE_CAUSES.find(([pattern]) => pattern.test(line))?.[1](line.trimEnd());
    if (cause) return syntaxProblem(start + indent.length, cause.message, cause.hint);
  }
  return null;
}

/** The slips in a document that is valid YAML. */
export function lintValues(document: Document, text: string): Problem<AtOffset>[] {
  const problems: (Problem<AtOffset> | null)[] = [];
  visit(document, {
    Scalar(role, node, path) {
      const parent = path.at(-1);
      const key = role === 'value' && isPair(parent) && isScalar(parent.key) ? (parent.key.source ?? '') : '';
      problems.push(tagged(node));
      if (isPlain(node)) problems.push(curlyQuotes(node), cutShort(node, key, text), runOn(node, key, text));
    },
    Map(_, node) {
      if (node.flow) for (const at of node.items.keys()) problems.push(strayKey(node, at, text));
    },
    Seq(_, node) {
      if (node.flow) problems.push(decimalsInList(node, text));
    },
  });
  return problems.filter((problem) => problem !== null).sort((a, b) => a.offset - b.offset);
}

type Plain = Scalar.Parsed;

function isPlain(node: unknown): node is Plain {
  return isScalar(node) && node.type === 'PLAIN';
}

function warning(
  { range }: Pick<Scalar, 'range'>,
  code: string,
  message: string,
  hint: string,
): Problem<AtOffset> {
  return { severity: 'warning', code, offset: range?.[0] ?? 0, message, hint };
}

function tagged(node: Scalar): Problem<AtOffset> | null {
  if (!node.tag?.startsWith('!')) return null;
  const message = `${node.tag.slice(0, SHORT)} is left out of this value, because a word that starts with ! is a YAML tag`;
  return warning(node, 'text-as-tag', message, 'Put the whole value in quotes.');
}

/** Quotes around the whole value, or one left open by a comma. Those around its first word are meant. */
function curlyQuotes(node: Plain): Problem<AtOffset> | null {
  const typed = node.source;
  if (!/^[“”‘„]/.test(typed) || (!/[”“’‘"']$/.test(typed) && /.[”“’]/.test(typed))) return null;
  const message = `The curly quotes in ${typed.slice(0, SHORT)} are read as part of the text`;
  return warning(
    node,
    'curly-quotes',
    message,
    `${STRAIGHT_QUOTES} To keep them, put straight ones around it all.`,
  );
}

/** Keys whose values are prose. After any other, `#word` is more likely a comment. */
const PROSE = ['name', 'title', 'description', 'text', 'instructions', 'contact'];
const NO_TEXT = /^([-+\d.]+ ?[a-z%°]*|\d+x\d+|true|false|yes|no|on|off)$/;

function cutShort(node: Plain, key: string, text: string): Problem<AtOffset> | null {
  const end = node.range[1];
  const [, comment] = /^ ?(#.*)/.exec(text.slice(end, end + SHORT)) ?? [];
  if (comment === undefined) return null;
  const cut = PROSE.includes(key)
    ? /^#([^\s#]| \d+\s*$| of )/.test(comment)
    : /^#\d/.test(comment) && !NO_TEXT.test(node.source);
  if (!cut) return null;
  const kept = node.source.slice(-SHORT);
  const message = `This is read as "${kept}", because ${comment.trimEnd()} starts with # and is taken for a comment`;
  const hint = `Write ${JSON.stringify(`${kept} ${comment}`.trim())}, with the quotes. If it is a comment, put two spaces before the #.`;
  return warning(node, 'text-as-comment', message, hint);
}

/** A line that was meant as a key or an item, and is read as text. */
function runOn(node: Plain, key: string, text: string): Problem<AtOffset> | null {
  const [start, end] = node.range;
  const lines = text
    .slice(start, end)
    .split('\n', 20)
    .map((line) => line.trim().slice(0, SHORT));
  const onOwnLine = key !== '' && /\n *$/.test(text.slice(Math.max(0, start - SHORT), start));
  // `low:10,med:10` is the original's way to give MOCS levels.
  const whole = onOwnLine && (key !== 'levels' || lines.length > 1);
  const suspects = lines.slice(whole ? 0 : 1);
  const unspaced = suspects.find((line) => NO_SPACE.test(line) && !/^\d+:\d\d\b|,$/.test(line));
  if (unspaced !== undefined && !(key === 'levels' && node.source.includes(','))) {
    const { message, hint } = missingSpace(unspaced);
    return warning(node, 'missing-space', message, hint);
  }
  const item = suspects.find((line) => /^([-–—•] |-\p{L})/u.test(line));
  if (item === undefined) return null;
  const message = `"${item}" is read as part of one piece of text, not as an item of a list`;
  return warning(
    node,
    'item-as-text',
    message,
    'Start each item with a hyphen and a space, at the same indentation.',
  );
}

/** Between braces, a missing space or an extra comma leaves a key with no value, which nothing of ours accepts. */
function strayKey({ items }: YAMLMap, at: number, text: string): Problem<AtOffset> | null {
  const [before, pair, after] = [items[at - 1]?.value, items[at], items[at + 1]?.key];
  const key = pair?.key;
  if (pair?.value !== null || !isPlain(key)) return null;
  const error = (from: Plain, code: string, message: string, hint: string): Problem<AtOffset> => ({
    ...warning(from, code, message, hint),
    severity: 'error',
  });
  if (NO_SPACE.test(key.source)) {
    const { message, hint } = missingSpace(key.source.slice(0, SHORT));
    return error(key, 'missing-space', message, hint);
  }
  const split = [
    [before, key],
    [key, after],
  ].find(([left, right]) => splitNumber(left, right, text));
  const [left, right] = split ?? [before, key];
  if (!isPlain(left) || !isPlain(right)) return null;
  const typed = text.slice(left.range[0], right.range[1]).slice(0, SHORT);
  const message = `The comma in ${typed} ends the value, because it is between { }`;
  const hint = split
    ? `For a decimal, write a point: ${typed.replace(',', '.')}. Write thousands with no comma, and a list between [ ].`
    : `Put text that holds a comma in quotes, and a list between [ ]. If "${key.source.slice(0, SHORT)}" is a key, give it a value.`;
  return error(left, 'comma-in-value', message, hint);
}

/** Whether only a comma parts two values, with a digit on each side of it. */
function splitNumber(left: unknown, right: unknown, text: string): boolean {
  if (!isPlain(left) || !isPlain(right) || right.range[0] !== left.range[1] + 1) return false;
  if (left.source.includes('.') && right.source.includes('.')) return false;
  return /^\d,\d$/.test(text.slice(left.range[1] - 1, right.range[0] + 1));
}

/** `[0,5, 1,5]`, where the spaces show that some commas part items and others don't. */
function decimalsInList({ items }: YAMLSeq, text: string): Problem<AtOffset> | null {
  const joined = items.slice(1).map((item, at) => splitNumber(items[at], item, text));
  const at = joined.findIndex((is, index) => is && !joined[index - 1] && !joined[index + 1]);
  const [left, right] = [items[at], items[at + 1]];
  if (joined.length < 2 || !isPlain(left) || !isPlain(right)) return null;
  const typed = `${left.source},${right.source}`.slice(0, SHORT);
  const hint = `For a decimal, write a point: ${typed.replace(',', '.')}. For two items, put a space after the comma.`;
  return warning(left, 'comma-in-value', `${typed} is read as two items of this list`, hint);
}
