// What happens between "Log in" and the participant's home screen.
import { dayOfWeek, sessionTests } from '../engine/config/session.js';
import type { SessionKind } from '../engine/config/session.js';
import { mayTakeTests, nameFault, nameKey } from '../engine/names.js';
import { UserError } from '../engine/problem.js';
import { downloadBundles, dropUnusedBundles, wholeBundles } from './device/bundles.js';
import type { Progress } from './device/bundles.js';
import { Unreachable } from './device/daemon.js';
import { readSetting, writeSetting } from './device/database.js';
import type { Link, PlannedTest, Sitting, StoredParticipant } from './device/database.js';
import { keepFaceFiles } from './device/face-files.js';
import { closeSittings, isRecent } from './device/journal.js';
import {
  adopt,
  fetchParticipant,
  inConflict,
  neededBundles,
  storedParticipant,
  versionToRun,
} from './device/participants.js';
import type { Version } from './device/participants.js';
import { keepAwake, randomId, testRunsElsewhere } from './host.js';

/** How long a silent network is waited for: briefly if there are tests to fall back on. */
const PATIENCE_MS = { withFallback: 2500, without: 10_000 };

export interface Login {
  name: string;
  version: Version;
  turn: string;
  /** A test to go on with. */
  unfinished: Sitting | null;
  /** What is left of a session that broke off, during a test or between two. */
  remaining: PlannedTest[];
  /** When their last session came to its end, if nobody has used the device since. */
  endedAt: number | null;
  /** Why a newer version of the tests could not be fetched, if the participant should know. */
  trouble: UserError | null;
}

/** `skip` gives up the download and goes on with the tests already on the device, if there are any. */
export type OnDownload = (progress: Progress, skip: (() => void) | null) => void;

export async function logIn(typed: string, { device }: Link, onDownload: OnDownload): Promise<Login> {
  const unknown = new UserError(
    `There is no participant called “${typed.trim()}” here.`,
    'Check the spelling, and try again.',
  );
  const allowed = device.participant === null || nameKey(device.participant) === nameKey(typed);
  if (!allowed || !mayTakeTests(typed) || nameFault(typed.trim())) throw unknown;
  if (await testRunsElsewhere()) {
    throw new UserError('A test is running in another window.', 'Finish it there, or close that window.');
  }

  const trouble = await update(typed, onDownload).finally(keepAwake());
  const stored = await storedParticipant(typed);
  const version = await runnable(stored);
  if (!stored || !version) throw trouble ?? unknown;

  const turn = randomId();
  await writeSetting('turn', { id: turn, bundles: version.bundles.map(({ hash }) => hash) });
  return {
    name: stored.name,
    version,
    turn,
    ...(await whereLeftOff(typed)),
    trouble: trouble instanceof Unreachable ? null : trouble,
  };
}

/** Also closes any test that someone else left unfinished. */
async function whereLeftOff(name: string): Promise<Pick<Login, 'unfinished' | 'remaining' | 'endedAt'>> {
  const isTheirs = ({ participant }: Sitting) => nameKey(participant) === nameKey(name);
  const [unfinished] = await closeSittings(isTheirs);
  if (unfinished) return { unfinished, remaining: [unfinished, ...unfinished.following], endedAt: null };
  const ended = await readSetting('ended');
  if (!ended || !isTheirs(ended)) return { unfinished: null, remaining: [], endedAt: null };
  const { test, following, savedAt } = ended;
  return {
    unfinished: null,
    remaining: isRecent(ended) ? following : [],
    endedAt: following.length === 0 && !test.practice ? savedAt : null,
  };
}

/** An edit made in the admin panel may name image sets that have yet to be fetched. */
async function runnable(stored: StoredParticipant | undefined): Promise<Version | null> {
  const [version, whole] = [stored && versionToRun(stored), await wholeBundles()];
  return version && neededBundles(version).every(({ hash }) => whole.has(hash)) ? version : null;
}

/** Fetches the participant's newest tests and what they need. Gives the reason if that can't be done. */
async function update(name: string, onDownload: OnDownload): Promise<UserError | null> {
  const fallback = await runnable(await storedParticipant(name));
  const patienceMs = fallback ? PATIENCE_MS.withFallback : PATIENCE_MS.without;
  try {
    const stored = await fetchParticipant(name, { timeoutMs: patienceMs });
    const wanted = stored.local && !inConflict(stored) ? stored.local : stored.latest;
    if (!wanted) return null;
    await dropUnusedBundles();
    const controller = new AbortController();
    const onProgress = (progress: Progress) =>
      onDownload(progress, fallback ? () => controller.abort() : null);
    const options = { patienceMs, onProgress, signal: controller.signal };
    await downloadBundles(neededBundles(wanted), options);
    await adopt(name, stored.latest);
    await keepFaceFiles(wanted.config, options);
    return null;
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** Today's tests, by the device's own calendar, each with the bundle that it will show. */
export function planSession({ config, bundles }: Version, kind: SessionKind): PlannedTest[] {
  return sessionTests(config, kind, dayOfWeek(new Date().getDay())).map((test) => ({
    test,
    bundle: bundles.find(({ name }) => name === test.images)?.hash ?? '',
  }));
}
