// A YAML file of ours: its problems as YAML, its plain data, and where each value stands in the text.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter } from 'yaml';
import type { Alias, Document, Node } from 'yaml';
import { LIMITS } from '../limits.js';
import { hasErrors, withPlace } from '../problem.js';
import type { AtOffset, KeyPath, Place, Problem } from '../problem.js';
import { byteSize, count } from '../words.js';
import { standardKey } from '../keys/shapes.js';
import { overLimitError, UnreadableYamlError } from './yaml/yaml-problems.js';
import { plainData } from './yaml/plain-data.js';
import { lintPastedText, lintValues } from './yaml/yaml-lint.js';
import { parseYaml } from './yaml/syntax.js';

export { YAML_OPTIONS } from './yaml/syntax.js';

export interface Source {
  /** Mappings, lists and strings only. Undefined when the problems leave it unreadable. */
  data: unknown;
  /** A warning is a slip that YAML accepts. The data is then what YAML makes of it. */
  problems: Problem[];
  /** The place of a value's key, or of its nearest parent that is in the file. */
  locate: (keys: KeyPath) => Place;
}

/** A colour read as a comment hides any later one on its line, so each of `rereads` may find more. */
export function readSource(text: string, path: string, rereads = 2): Source {
  const unreadable = (problems: Problem[]) => ({ data: undefined, problems, locate: () => ({ path }) });
  if (text.length > LIMITS.participantFileBytes) return unreadable([yamlTooLarge(path)]);
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (const { index } of text.matchAll(/\n/g)) lines.addNewLine(index + 1);
  const placeAt = (offset: number): Place => {
    const { line, col } = lines.linePos(offset);
    return { path, line, column: col };
  };
  const placed = (problems: Problem<AtOffset>[]) =>
    firstProblems(problems.map((problem) => withPlace(problem, placeAt(problem.offset))));

  const pastLast = lines.lineStarts[LIMITS.yamlLines + 1];
  if (pastLast !== undefined)
    return unreadable(placed([overLimitError(pastLast, count(LIMITS.yamlLines, 'line')).problem]));
  const pasted = lintPastedText(text);
  if (pasted.length > 0) return unreadable(placed(pasted));
  try {
    const { document, colors, error } = parseYaml(text);
    if (colors.length > 0) {
      if (rereads === 0 || text.length > LONGEST_REREAD) return unreadable(placed(colors));
      // Read on as though they had their quotes, so that the file's other problems show in the same run.
      const quoted = colors.reduceRight(
        (all, { offset, color }) => `${all.slice(0, offset)}"${color}"${all.slice(offset + color.length)}`,
        text,
      );
      const rest = readSource(quoted, path, rereads - 1);
      return { ...rest, problems: [...placed(colors), ...(rest.data === undefined ? [] : rest.problems)] };
    }
    if (error) return unreadable(placed([error]));
    const problems = placed(lintValues(document, text));
    if (hasErrors(problems)) return unreadable(problems);
    const { data, targets } = plainData(document);
    return { data, problems, locate: (keys) => placeAt(offsetOf(document, targets, keys)) };
  } catch (error) {
    if (!(error instanceof UnreadableYamlError)) throw error;
    return unreadable(placed([error.problem]));
  }
}

const LONGEST_REREAD = 100_000;

export function yamlTooLarge(path: string): Problem {
  return {
    severity: 'error',
    code: 'file-too-large',
    path,
    message: `This is over the limit of ${byteSize(LIMITS.participantFileBytes)} for a YAML file`,
    hint: 'Check that it is the right file.',
  };
}

/** As many of a file's problems as anyone would read, and then one that counts the rest. */
export function firstProblems(problems: Problem[], total = problems.length): Problem[] {
  const [shown, rest] = [problems.slice(0, LIMITS.problemsShown), problems.slice(LIMITS.problemsShown)];
  const [next] = rest;
  // A list that was cut once already keeps its count.
  if (!next || (rest.length === 1 && next.code === 'too-many-problems')) return problems;
  const last: Problem = {
    ...next,
    severity: hasErrors(rest) ? 'error' : 'warning',
    code: 'too-many-problems',
    message: `This file has ${count(total - shown.length, 'more problem')}, past the limit of ${shown.length} that are shown`,
    hint: 'Put those right, and try again.',
  };
  return [...shown, last];
}

function offsetOf({ contents }: Document, targets: ReadonlyMap<Alias, Node>, keys: KeyPath): number {
  let node: unknown = contents;
  let offset = contents?.range?.[0] ?? 0;
  for (const key of keys) {
    if (isAlias(node)) node = targets.get(node);
    const named = (name: unknown) =>
      isScalar(name) && (name.value === key || standardKey(String(name.value)) === key);
    const pair = isMap(node) ? node.items.find((item) => named(item.key)) : undefined;
    node = isSeq(node) && typeof key === 'number' ? node.items[key] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
