// An `&anchor` lends its value to each later `*alias`. Before a value changes, moves or goes, these functions cut
// such ties to it. None of them changes what the text means.
import { isAlias } from 'yaml';
import { isMapping, without } from './data.js';
import { addKey, removeEntry, replaceValue, splice } from './splice.js';
import { dataOf, entriesOf, entriesWithin, entryAt, readTree } from './tree.js';
import type { Path, YamlEntry, YamlTree } from './tree.js';

export const MERGE_KEY = '<<';

/**
 * Each single edit parses the text again. A value that needs more edits than this is written anew, and loses the
 * comments inside it.
 */
export const MOST_SINGLE_EDITS = 20;

function aliasesOf(tree: YamlTree, { node }: YamlEntry): YamlEntry[] {
  if (!node?.anchor) return [];
  return entriesWithin(tree.text, tree.root).filter(
    (other) => isAlias(other.node) && other.node.resolve(tree.document) === node,
  );
}

/**
 * Moves the anchor of the value at `path` to its first alias, which becomes a copy of the value. The other aliases then
 * refer to that copy. If there are no others, the anchor is dropped.
 */
export function handOverAnchor(text: string, path: Path): string {
  const tree = readTree(text);
  const entry = entryAt(tree, path);
  const [firstAlias, ...others] = entry ? aliasesOf(tree, entry) : [];
  if (!entry || !firstAlias) return text;
  const copied =
    others.length > 0
      ? replaceValue(text, firstAlias, dataOf(tree, firstAlias), entry.node?.anchor)
      : writeOut(tree, firstAlias);
  return dropAnchor(copied, entry);
}

/** Does what `handOverAnchor` does, for every anchor at or inside `path`. */
export function handOverAnchors(text: string, path: Path): string {
  const anchored = entriesAtAndInside(readTree(text), path).filter(({ node }) => node?.anchor);
  return anchored.reduce((edited, entry) => handOverAnchor(edited, entry.path), text);
}

/** Replaces each alias at or inside `path` with a copy of its value. */
export function writeOutAliases(text: string, path: Path): string {
  const tree = readTree(text);
  const entries = entriesAtAndInside(tree, path);
  const [whole] = entries;
  const [alias, ...others] = entries.filter(({ node }) => isAlias(node));
  if (whole && others.length >= MOST_SINGLE_EDITS) return replaceValue(text, whole, dataOf(tree, whole));
  return alias ? writeOutAliases(writeOut(tree, alias), path) : text;
}

/** Removes the anchors at or inside `path`, whatever that does to their aliases. */
export function dropAnchors(text: string, path: Path): string {
  return entriesAtAndInside(readTree(text), path).reduceRight(dropAnchor, text);
}

function entriesAtAndInside(tree: YamlTree, path: Path): YamlEntry[] {
  const entry = entryAt(tree, path);
  return entry ? entriesWithin(tree.text, entry) : [];
}

/** Returns the text with one alias replaced by a copy of its value. */
function writeOut(tree: YamlTree, alias: YamlEntry): string {
  const data = dataOf(tree, alias);
  const path = alias.path.slice(0, -1);
  const parent = entryAt(tree, path);
  if (alias.path.at(-1) !== MERGE_KEY || !parent || !isMapping(data))
    return replaceValue(tree.text, alias, data);
  // A merge (`<<: *name`) is replaced by the keys that it brought.
  const ownKeys = entriesOf(tree.text, parent).map((entry) => String(entry.path.at(-1)));
  const edit = (text: string, change: (mapping: YamlEntry) => string) =>
    change(entryAt(readTree(text), path) ?? parent);
  const filled = Object.entries(without(data, ownKeys)).reduce(
    (text, [key, value]) => edit(text, (mapping) => addKey(text, mapping, key, value)),
    tree.text,
  );
  return edit(filled, (mapping) => removeEntry(filled, mapping, alias));
}

function dropAnchor(text: string, { node, valueStart }: YamlEntry): string {
  if (!node?.anchor) return text;
  const from = text.indexOf(`&${node.anchor}`, valueStart);
  const to = from + node.anchor.length + 1;
  const [gap = ''] = /^\s*/.exec(text.slice(to)) ?? [];
  const endsKeyLine = gap.includes('\n') && text[valueStart - 1] === ':';
  return splice(text, endsKeyLine ? [valueStart, to] : [from, to + gap.length]);
}
