// Makes a YAML text mean new data, by changing only the entries that differ.
import { isMap, isSeq } from 'yaml';
import { handOverAnchor, handOverAnchors, MERGE_KEY, MOST_SINGLE_EDITS } from './anchors.js';
import { childOf, isMapping, sameData, without } from './data.js';
import type { Mapping, YamlData } from './data.js';
import { addItem, addKey, removeEntry, replaceValue } from './splice.js';
import { dataOf, entriesOf, entryAt, readTree } from './tree.js';
import type { Path, YamlEntry } from './tree.js';

/** Applies a change to the entry at `path` and returns the new text, or the same text if no entry is written there. */
export function atPath(text: string, path: Path, change: (text: string, entry: YamlEntry) => string): string {
  const entry = entryAt(readTree(text), path);
  return entry ? change(text, entry) : text;
}

/**
 * Returns the text with `wanted` as the value at `path`. A mapping or list that differs in only a few entries is edited
 * entry by entry, which keeps its comments. Any other value is written anew.
 */
export function rewrite(text: string, path: Path, wanted: YamlData): string {
  const tree = readTree(text);
  const entry = entryAt(tree, path);
  const had = entry && dataOf(tree, entry);
  if (!entry || sameData(had, wanted)) return text;
  if (entriesOf(text, entry).length > 0 && Object.keys(wanted).length > 0 && isFewEdits(had, wanted)) {
    if (isMap(entry.node) && isMapping(had) && isMapping(wanted))
      return rewriteMapping(handOverAnchor(text, path), path, had, wanted);
    if (isSeq(entry.node) && Array.isArray(had) && Array.isArray(wanted))
      return rewriteList(handOverAnchor(text, path), path, had, wanted);
  }
  return atPath(handOverAnchors(text, path), path, (freed, target) => replaceValue(freed, target, wanted));
}

/** Tells whether few enough entries differ for them to be edited one at a time. */
function isFewEdits(had: YamlData | undefined, wanted: YamlData): boolean {
  // An item of a list that only shifts along is not edited.
  const entries = (data: YamlData | undefined) =>
    Array.isArray(data)
      ? data.map((item) => JSON.stringify(item))
      : Object.entries(isMapping(data) ? data : {}).map((entry) => JSON.stringify(entry));
  const before = entries(had);
  const after = entries(wanted);
  const lacking = (all: string[], others: Set<string>) => all.filter((entry) => !others.has(entry)).length;
  const edits = Math.max(
    lacking(before, new Set(after)),
    lacking(after, new Set(before)),
    Math.abs(before.length - after.length),
  );
  return edits <= MOST_SINGLE_EDITS;
}

function rewriteMapping(text: string, path: Path, had: Mapping, wanted: Mapping): string {
  for (const [key, value] of Object.entries(wanted)) {
    if (sameData(childOf(had, key), value)) continue;
    text = entryAt(readTree(text), [...path, key])
      ? rewrite(text, [...path, key], value)
      : atPath(text, path, (current, mapping) => addKey(current, mapping, key, value));
  }
  const gone = Object.keys(had).filter((key) => !Object.hasOwn(wanted, key));
  const tree = readTree(text);
  const merge = entryAt(tree, [...path, MERGE_KEY]);
  const merged = merge ? [dataOf(tree, merge)].flat().filter(isMapping) : [];
  if (merged.some((source) => gone.some((key) => Object.hasOwn(source, key)))) {
    const inherited = merged.reduce((first, later) => ({ ...later, ...first }));
    text = rewrite(text, [...path, MERGE_KEY], without(inherited, gone));
  }
  return gone.reduce((current, key) => remove(current, [...path, key]), text);
}

function rewriteList(text: string, path: Path, had: YamlData[], wanted: YamlData[]): string {
  // The items that both lists end with are left alone, so one that comes or goes in the middle disturbs no other.
  let tail = 0;
  const shorter = Math.min(had.length, wanted.length);
  while (tail < shorter && sameData(had.at(-1 - tail), wanted.at(-1 - tail))) tail++;
  for (let index = had.length - tail - 1; index >= wanted.length - tail; index--)
    text = remove(text, [...path, index]);
  return wanted.slice(0, wanted.length - tail).reduce<string>((current, item, index) => {
    if (index >= had.length - tail)
      return atPath(current, path, (same, list) => addItem(same, list, index, item));
    return sameData(had[index], item) ? current : rewrite(current, [...path, index], item);
  }, text);
}

/**
 * Removes the entry at `path`, which must not be the only one of its mapping or list. Aliases of anything in it keep
 * their values.
 */
export function remove(text: string, path: Path): string {
  const tree = readTree(handOverAnchors(text, path));
  const parent = entryAt(tree, path.slice(0, -1));
  const entry = entryAt(tree, path);
  return parent && entry ? removeEntry(tree.text, parent, entry) : text;
}
