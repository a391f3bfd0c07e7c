// Finds the mistakes that people often make in YAML, which the parser takes for something else. A mistake that still
// lets the file load is only a warning, so that the file keeps its meaning.
import { isPair, isScalar, visit } from 'yaml';
import type { Document, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { AtOffset, Problem } from '../../problem.js';
import { syntaxProblem } from './yaml-problems.js';

/** These come along with text copied from a web page or a chat. The parser's own errors don't name them. */
const PASTING_MISTAKES = [
  {
    pattern: /^([ -]*\u00a0[ \u00a0-]*\w+:|[ -]*\w+:\u00a0)/m,
    message: 'This line has a no-break space where YAML needs a plain one',
    hint: 'They come with text copied from a web page. Replace every one in the file with a space.',
  },
  { pattern: /^```/m, message: 'This line is a Markdown fence, not YAML', hint: 'Remove each ``` line.' },
];

/** Returns an error for the first no-break space in a line's structure, and one for the first Markdown fence. */
export function lintPastedText(text: string): Problem<AtOffset>[] {
  return PASTING_MISTAKES.map(({ pattern, message, hint }) =>
    syntaxProblem(text.search(pattern), message, hint),
  ).filter(({ offset }) => offset >= 0);
}

type MessageAndHint = Required<Pick<Problem, 'message' | 'hint'>>;

/** This many characters of a line are enough to find a mistake in, and to quote. */
const EXCERPT_LENGTH = 200;
const NO_SPACE_AFTER_COLON = /^([\p{L}\p{N}_.-]+):(?!\/\/)([^\s:].*)/u;
const STRAIGHT_QUOTES =
  'Type straight quotes (") in place of the curly ones, which come from a word processor.';

function missingSpace(typed: string): MessageAndHint {
  return {
    message: `"${typed}" has no space after its colon, so it is not read as a key and a value`,
    hint: `Write ${typed.replace(NO_SPACE_AFTER_COLON, '$1: $2')}`,
  };
}

/** The common causes of a syntax error: a pattern that the line matches, and what to say of that line. */
const LINE_CAUSES: [RegExp, (line: string) => MessageAndHint][] = [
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

/** Returns the cause of a syntax error at `offset`, if a known one is on its line or the line before, or else null. */
export function likelyCauseNear(text: string, offset: number): Problem<AtOffset> | null {
  const startOfLine = (at: number) => (at <= 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1);
  const own = startOfLine(offset);
  for (const start of [startOfLine(own - 1), own]) {
    const [, indent = '', line = ''] = /^( *)(.*)/.exec(text.slice(start, start + EXCERPT_LENGTH)) ?? [];
    const cause = LINE_CAUSES.find(([pattern]) => pattern.test(line))?.[1](line.trimEnd());
    if (cause) return syntaxProblem(start + indent.length, cause.message, cause.hint);
  }
  return null;
}

/** Returns the likely mistakes in a document that is valid YAML, in the order of the text. */
export function lintValues(document: Document, text: string): Problem<AtOffset>[] {
  const problems: (Problem<AtOffset> | null)[] = [];
  visit(document, {
    Scalar(role, node, path) {
      const parent = path.at(-1);
      const key = role === 'value' && isPair(parent) && isScalar(parent.key) ? (parent.key.source ?? '') : '';
      problems.push(textReadAsTag(node));
      if (isPlain(node))
        problems.push(
          curlyQuotes(node),
          textReadAsComment(node, key, text),
          structureReadAsText(node, key, text),
        );
    },
    Map(_, node) {
      if (node.flow) for (const at of node.items.keys()) problems.push(keyWithoutValue(node, at, text));
    },
    Seq(_, node) {
      if (node.flow) problems.push(decimalCommaInList(node, text));
    },
  });
  return problems.filter((problem) => problem !== null).sort((a, b) => a.offset - b.offset);
}

type PlainScalar = Scalar.Parsed;

function isPlain(node: unknown): node is PlainScalar {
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

/** Warns of text that starts with `!`, whose first word YAML takes as a tag. */
function textReadAsTag(node: Scalar): Problem<AtOffset> | null {
  if (!node.tag?.startsWith('!')) return null;
  const message = `${node.tag.slice(0, EXCERPT_LENGTH)} is left out of this value, because a word that starts with ! is a YAML tag`;
  return warning(node, 'text-as-tag', message, 'Put the whole value in quotes.');
}

/**
 * Warns of curly quotes around the whole value, or of one that a comma has left open. Quotes around only the first word
 * are taken to be meant.
 */
function curlyQuotes(node: PlainScalar): Problem<AtOffset> | null {
  const typed = node.source;
  if (!/^[“”‘„]/.test(typed) || (!/[”“’‘"']$/.test(typed) && /.[”“’]/.test(typed))) return null;
  const message = `The curly quotes in ${typed.slice(0, EXCERPT_LENGTH)} are read as part of the text`;
  return warning(
    node,
    'curly-quotes',
    message,
    `${STRAIGHT_QUOTES} To keep them, put straight ones around it all.`,
  );
}

/** The values of these keys are prose. After any other key, `#word` is more likely to be a comment. */
const PROSE_KEYS = ['name', 'title', 'description', 'text', 'instructions', 'contact'];
const NUMBER_OR_FLAG = /^([-+\d.]+ ?[a-z%°]*|\d+x\d+|true|false|yes|no|on|off)$/;

/** Warns of a value that is cut short by a `#` which was probably meant as part of it, as in `name: Test #2`. */
function textReadAsComment(node: PlainScalar, key: string, text: string): Problem<AtOffset> | null {
  const end = node.range[1];
  const [, comment] = /^ ?(#.*)/.exec(text.slice(end, end + EXCERPT_LENGTH)) ?? [];
  if (comment === undefined) return null;
  const cut = PROSE_KEYS.includes(key)
    ? /^#([^\s#]| \d+\s*$| of )/.test(comment)
    : /^#\d/.test(comment) && !NUMBER_OR_FLAG.test(node.source);
  if (!cut) return null;
  const kept = node.source.slice(-EXCERPT_LENGTH);
  const message = `This is read as "${kept}", because ${comment.trimEnd()} starts with # and is taken for a comment`;
  const hint = `Write ${JSON.stringify(`${kept} ${comment}`.trim())}, with the quotes. If it is a comment, put two spaces before the #.`;
  return warning(node, 'text-as-comment', message, hint);
}

/** Warns of a line that was meant as a key or as an item of a list, but is read as text. */
function structureReadAsText(node: PlainScalar, key: string, text: string): Problem<AtOffset> | null {
  const [start, end] = node.range;
  const lines = text
    .slice(start, end)
    .split('\n', 20)
    .map((line) => line.trim().slice(0, EXCERPT_LENGTH));
  const onOwnLine = key !== '' && /\n *$/.test(text.slice(Math.max(0, start - EXCERPT_LENGTH), start));
  // `low:10,med:10` is the original's way to give MOCS levels.
  const whole = onOwnLine && (key !== 'levels' || lines.length > 1);
  const suspects = lines.slice(whole ? 0 : 1);
  const unspaced = suspects.find((line) => NO_SPACE_AFTER_COLON.test(line) && !/^\d+:\d\d\b|,$/.test(line));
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

/**
 * Returns an error for a key with no value between braces, which none of our files accepts. A missing space or an extra
 * comma leaves such a key.
 */
function keyWithoutValue({ items }: YAMLMap, at: number, text: string): Problem<AtOffset> | null {
  const before = items[at - 1]?.value;
  const pair = items[at];
  const after = items[at + 1]?.key;
  const key = pair?.key;
  if (pair?.value !== null || !isPlain(key)) return null;
  const error = (from: PlainScalar, code: string, message: string, hint: string): Problem<AtOffset> => ({
    ...warning(from, code, message, hint),
    severity: 'error',
  });
  if (NO_SPACE_AFTER_COLON.test(key.source)) {
    const { message, hint } = missingSpace(key.source.slice(0, EXCERPT_LENGTH));
    return error(key, 'missing-space', message, hint);
  }
  const split = [
    [before, key],
    [key, after],
  ].find(([left, right]) => isSplitNumber(left, right, text));
  const [left, right] = split ?? [before, key];
  if (!isPlain(left) || !isPlain(right)) return null;
  const typed = text.slice(left.range[0], right.range[1]).slice(0, EXCERPT_LENGTH);
  const message = `The comma in ${typed} ends the value, because it is between { }`;
  const hint = split
    ? `For a decimal, write a point: ${typed.replace(',', '.')}. Write thousands with no comma, and a list between [ ].`
    : `Put text that holds a comma in quotes, and a list between [ ]. If "${key.source.slice(0, EXCERPT_LENGTH)}" is a key, give it a value.`;
  return error(left, 'comma-in-value', message, hint);
}

/** Tells whether only a comma parts two values, with a digit on each side of it. */
function isSplitNumber(left: unknown, right: unknown, text: string): boolean {
  if (!isPlain(left) || !isPlain(right) || right.range[0] !== left.range[1] + 1) return false;
  if (left.source.includes('.') && right.source.includes('.')) return false;
  return /^\d,\d$/.test(text.slice(left.range[1] - 1, right.range[0] + 1));
}

/** Warns of a list such as `[0,5, 1,5]`, where the spaces show that some commas part items and others don't. */
function decimalCommaInList({ items }: YAMLSeq, text: string): Problem<AtOffset> | null {
  const joined = items.slice(1).map((item, at) => isSplitNumber(items[at], item, text));
  const at = joined.findIndex((is, index) => is && !joined[index - 1] && !joined[index + 1]);
  const left = items[at];
  const right = items[at + 1];
  if (joined.length < 2 || !isPlain(left) || !isPlain(right)) return null;
  const typed = `${left.source},${right.source}`.slice(0, EXCERPT_LENGTH);
  const hint = `For a decimal, write a point: ${typed.replace(',', '.')}. For two items, put a space after the comma.`;
  return warning(left, 'comma-in-value', `${typed} is read as two items of this list`, hint);
}
