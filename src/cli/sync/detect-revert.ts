// Git can swap a file for an older one at any time. The file then looks edited, though sending it would undo later
// work. Only its content can show this, so the content is compared with the daemon's history.
import { BLANK_DEFAULT } from '../../daemon/rules/changes.js';
import { readSource } from '../../engine/config/source.js';
import type { RevisionListing } from '../../engine/protocol.js';
import type { Client } from './client/client.js';
import { unmergedCommitWithText, isInGit } from './git.js';
import { fetchHistory, fetchRevision } from './remote.js';
import { revisionOf } from './sync-status.js';

/** How many revisions an edited file is compared with. An unedited one is found however old it is. */
const MOST_COMPARED = 10;

export interface Revert {
  /** The earlier revision that the file is, or was made from. */
  to: RevisionListing;
  /** The daemon's revision now. */
  from: RevisionListing;
  /** Whether the file also has changes of its own. */
  edited: boolean;
}

/**
 * Returns the earlier revision that a file goes back to, or null if its text follows from the daemon's latest. An
 * edited file is taken to come from the revision with the fewest differing values, and is checked only inside a git
 * repository.
 */
export async function detectRevert(
  client: Client,
  name: string,
  { text, path }: { text: string; path: string },
): Promise<Revert | null> {
  const history = await fetchHistory(client, name);
  const [from] = history;
  const own = revisionOf(text);
  const blank = revisionOf(BLANK_DEFAULT);
  const earlier = history.filter(({ revision }) => revision !== from?.revision && revision !== blank);
  const same = earlier.find(({ revision }) => revision === own);
  if (from && same) return { to: same, from, edited: false };
  if (!from || earlier.length === 0 || !isInGit(path)) return null;

  const values = valuesOf(text);
  let to = from;
  let least = Infinity;
  for (const listing of [from, ...earlier.slice(0, MOST_COMPARED)]) {
    const differing = countDiffering(
      values,
      valuesOf((await fetchRevision(client, name, listing.revision)).text),
    );
    if (differing < least) {
      to = listing;
      least = differing;
    }
  }
  return to === from ? null : { to, from, edited: least > 0 };
}

/**
 * Returns the commit on another branch that holds the daemon's text (`theirs`), if the study's text seems to lack that
 * commit's change. Otherwise it returns null.
 */
export async function findUndoneCommit(
  { text, path }: { text: string; path: string },
  theirs: string,
): Promise<string | null> {
  const unmerged = await unmergedCommitWithText(path, theirs);
  if (!unmerged) return null;
  // `pull --merge` may have brought the change in without a commit, so the values themselves are compared.
  const own = valuesOf(text);
  const base = valuesOf(unmerged.base);
  const later = valuesOf(theirs);
  const lacksIt = countDiffering(base, later) > 0 && countDiffering(own, base) <= countDiffering(own, later);
  return lacksIt || text.trim() === unmerged.base ? unmerged.commit : null;
}

/** Returns each scalar value of a YAML text, by its path of keys. */
function valuesOf(text: string): Map<string, unknown> {
  const values = new Map<string, unknown>();
  const walk = (data: unknown, keys: string) => {
    if (typeof data !== 'object' || data === null) values.set(keys, data);
    else for (const [key, value] of Object.entries(data)) walk(value, `${keys}/${key}`);
  };
  walk(readSource(text, '').data, '');
  return values;
}

function countDiffering(a: Map<string, unknown>, b: Map<string, unknown>): number {
  return [...new Set([...a.keys(), ...b.keys()])].filter((keys) => a.get(keys) !== b.get(keys)).length;
}
