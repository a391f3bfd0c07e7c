// The rules of `psypad participant add`. It adds everyone or no one.
import { dateIn } from '../../../engine/calendar.js';
import { balancedOrders, newcomerText, reorderTests } from '../../../engine/config/newcomer.js';
import { NO_START, parseParticipant } from '../../../engine/config/parse.js';
import type { ParsedStudy } from '../../../engine/config/study-file.js';
import { DEFAULT_PARTICIPANT, mayTakeTests, nameKey } from '../../../engine/names.js';
import { hasErrors, UserError } from '../../../engine/problem.js';
import type { Problem } from '../../../engine/problem.js';
import type { Changes, ChangesReceipt, ParticipantListing } from '../../../engine/protocol.js';
import { rosterError } from '../../../engine/roster.js';
import type { Newcomer } from '../../../engine/roster.js';
import { count, shortList } from '../../../engine/words.js';
import { readParticipantFile } from '../../../study/participant-file.js';
import { note } from '../../terminal/output.js';
import { printProblems } from '../../terminal/problems.js';
import { withProgress } from '../../terminal/progress.js';
import { shellWord } from '../../terminal/shell-word.js';
import type { Client } from '../client/client.js';
import { fetchParticipant, fetchRemovals, fetchStudy, inBatches, listParticipants } from '../remote.js';

/** The factor that holds a counterbalanced order. */
const ORDER = 'order';

export interface AddOptions {
  /** The file that the newcomers came from. */
  roster?: string;
  /** The file to copy, in place of the default participant. */
  from?: string;
  counterbalance?: boolean;
}

export type AddedParticipant = ParticipantListing & { order?: string };

/**
 * Adds the newcomers to the daemon in one change, each as a copy of the default participant or of the file `from`, and
 * returns their listings.
 */
export async function addParticipants(
  client: Client,
  newcomers: Newcomer[],
  { roster, from, counterbalance }: AddOptions,
): Promise<AddedParticipant[]> {
  const known = await listParticipants(client);
  const study = await fetchStudy(client);
  refuseTaken(newcomers, known, roster);
  const removals = await fetchRemovals(
    client,
    newcomers.map(({ name }) => name),
  );
  const earlier = [...(removals?.values() ?? [])].filter(({ erased }) => !erased).map(({ name }) => name);
  if (earlier.length > 0)
    note(
      `Removed earlier: ${shortList(earlier)}. Any logs of theirs count again, so give a different person a new login.`,
    );
  if (from === undefined && known.get(DEFAULT_PARTICIPANT)?.tests === 0) {
    const message = "The daemon's default participant has no tests, so newcomers get none";
    const hint = 'Run "psypad push" first, or name a file to copy with --from.';
    // A single participant is quickly put right, but everyone on a roster would have to be removed and added again.
    if (roster !== undefined) throw new UserError(message, hint);
    note(`${message}. ${hint}`);
  }
  const template =
    from === undefined
      ? (await fetchParticipant(client, DEFAULT_PARTICIPANT)).text
      : await readTemplate(from, study);
  if (
    counterbalance &&
    newcomers.some(({ factors = {} }) => Object.keys(factors).some((name) => nameKey(name) === ORDER))
  )
    throw new UserError(
      `${roster ?? ''} has a column "${ORDER}", which --counterbalance would overwrite`,
      'Rename the column.',
    );
  const nextOrder = counterbalance ? orderAssigner(template, study, await ordersGiven(client, known)) : null;

  const today = dateIn(Date.now(), null);
  const participants = newcomers.map(({ name, line, description, start, language, factors = {} }) => {
    const { text, order } = nextOrder?.() ?? { text: template };
    const details = {
      description,
      start,
      language,
      factors: { ...factors, ...(order && { [ORDER]: order }) },
    };
    return {
      name,
      line,
      order,
      columns: Object.keys(factors).join('\n'),
      text: newcomerText(text, study, today, details),
    };
  });
  if (roster !== undefined) refuseClashes(participants, study, roster);
  const changes: Changes = {
    participants: participants.map(({ name, text }) => ({ name, text, baseRevision: null })),
  };
  const receipt = await withProgress('Waiting for the daemon to check them', () =>
    client.post<ChangesReceipt>('changes', changes),
  );
  const orders = new Map(participants.map(({ name, order }) => [nameKey(name), order]));
  return receipt.participants.map((listing) => ({ ...listing, order: orders.get(nameKey(listing.name)) }));
}

/** Throws if any newcomer's login is already in use. */
function refuseTaken(
  newcomers: readonly Newcomer[],
  known: ReadonlyMap<string, ParticipantListing>,
  roster?: string,
): void {
  const taken = newcomers.flatMap(({ name, line }) => {
    const holder = known.get(nameKey(name));
    return holder
      ? [{ line, message: `There is already a participant ${holder.name}`, name: holder.name }]
      : [];
  });
  if (!taken[0]) return;
  const edit = (name: string) => `change them with: psypad participant edit ${shellWord(name)}`;
  if (roster === undefined)
    throw new UserError(taken[0].message, `Choose another name, or ${edit(taken[0].name)}`);
  throw rosterError(
    roster,
    taken.map(({ line, message, name }): Problem => ({
      severity: 'error',
      code: 'name-taken',
      path: roster,
      line,
      message,
      hint: `Remove the row, and if need be ${edit(name)}`,
    })),
  );
}

/**
 * Throws if a roster's column clashes with the template's factors or questions. That is put right in the roster, so it
 * is reported there. One file is parsed for each distinct set of columns.
 */
function refuseClashes(
  files: readonly { line?: number; columns: string; text: string }[],
  study: ParsedStudy | null | undefined,
  roster: string,
): void {
  for (const { line, text } of new Map(files.toReversed().map((file) => [file.columns, file])).values()) {
    const { problems } = parseParticipant(text, roster, study);
    if (hasErrors(problems))
      throw rosterError(
        roster,
        problems.map((problem) => ({ ...problem, line, column: undefined })),
      );
  }
}

/**
 * Returns the text of the file to copy. It is checked against the daemon's study file, since its copies will be on the
 * daemon.
 */
async function readTemplate(path: string, study: ParsedStudy | null | undefined): Promise<string> {
  const { text, problems: all } = await readParticipantFile(path, study ?? null);
  const problems = all.filter(({ code }) => code !== NO_START);
  if (hasErrors(problems)) {
    const unpushed = problems.some(({ code }) => code === 'unknown-use');
    const hint = unpushed
      ? "It is checked against the daemon's study file, so push yours first."
      : 'Put them right, and try again.';
    throw new UserError(`${path} has errors`, hint, problems);
  }
  printProblems(problems);
  return text;
}

/** Returns the counterbalanced order of each present participant, or undefined for one who has none. */
async function ordersGiven(
  client: Client,
  known: ReadonlyMap<string, ParticipantListing>,
): Promise<(string | undefined)[]> {
  const people = [...known.values()].filter(({ name }) => mayTakeTests(name));
  return inBatches(
    people,
    async ({ name }) => (await fetchParticipant(client, name)).config.factors?.[ORDER],
  );
}

/**
 * Returns a function that gives the next newcomer's order of tests, and the template's text in that order. Each call
 * chooses the order that the fewest participants have, so the Latin square stays balanced across runs and removals.
 */
function orderAssigner(
  template: string,
  study: ParsedStudy | null | undefined,
  given: readonly (string | undefined)[],
) {
  const main = parseParticipant(template, 'model', study).validTests.filter(
    ({ test }) => test.enabled && !test.practice,
  );
  const names = main.map(({ test }) => test.name);
  if (names.length < 2)
    throw new UserError(
      `There is nothing to counterbalance: newcomers get ${count(names.length, 'main test')}`,
      'Give the default participant two or more, and push it.',
    );
  if (new Set(names.map(nameKey)).size < names.length)
    throw new UserError(
      "Two main tests have the same name, so their orders couldn't be told apart",
      'Rename one, and push.',
    );
  const rows = balancedOrders(names.length).map((row) => {
    const order = row.map((item) => names[item]).join(' > ');
    return { row, order, text: '', uses: given.filter((other) => other === order).length };
  });
  return (): { text: string; order?: string } => {
    const next = rows.reduce((least, other) => (other.uses < least.uses ? other : least));
    next.uses++;
    next.text ||= reorderTests(
      template,
      main.map(({ index }) => index),
      next.row,
    );
    return next;
  };
}
