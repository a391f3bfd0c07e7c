// What happens between "Log in" and the participant's home screen.
import { dayOfWeek, sessionTests } from '../engine/config/session.js';
import type { SessionKind } from '../engine/config/session.js';
import { mayTakeTests, nameFault, nameKey } from '../engine/names.js';
import { UserError } from '../engine/problem.js';
import { downloadBundles, dropUnusedBundles } from './device/bundles.js';
import type { Progress } from './device/bundles.js';
import { Unreachable } from './device/daemon.js';
import { writeSetting } from './device/database.js';
import type { Link, PlannedTest, Sitting } from './device/database.js';
import { keepFaceFiles } from './device/face-files.js';
import { closeSittings } from './device/journal.js';
import {
  adopt,
  fetchParticipant,
  neededBundles,
  storedParticipant,
  versionToRun,
} from './device/participants.js';
import type { Version } from './device/participants.js';
import { randomId, testRunsElsewhere } from './host.js';

/** How long a silent network is waited for: briefly if there are tests to fall back on. */
const PATIENCE_MS = { withFallback: 2500, without: 10_000 };

export interface Login {
  name: string;
  version: Version;
  turn: string;
  /** A test to go on with. */
  unfinished: Sitting | null;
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

  const trouble = await update(typed, onDownload);
  const stored = await storedParticipant(typed);
  const version = stored && versionToRun(stored);
  if (!version) throw trouble ?? unknown;

  void keepFaceFiles(version.config);
  const turn = randomId();
  await writeSetting('turn', { id: turn, bundles: version.bundles.map(({ hash }) => hash) });
  const [unfinished = null] = await closeSittings(
    ({ participant }) => nameKey(participant) === nameKey(typed),
  );
  return {
    name: stored.name,
    version,
    turn,
    unfinished,
    trouble: trouble instanceof Unreachable ? null : trouble,
  };
}

/** Fetches the participant's newest tests and what they need. Gives the reason if that can't be done. */
async function update(name: string, onDownload: OnDownload): Promise<UserError | null> {
  const before = await storedParticipant(name);
  const fallback = before && versionToRun(before);
  const patienceMs = fallback ? PATIENCE_MS.withFallback : PATIENCE_MS.without;
  try {
    const { latest } = await fetchParticipant(name, { timeoutMs: patienceMs });
    if (!latest) return null;
    await dropUnusedBundles();
    const controller = new AbortController();
    const onProgress = (progress: Progress) =>
      onDownload(progress, fallback ? () => controller.abort() : null);
    await downloadBundles(neededBundles(latest), { patienceMs, onProgress, signal: controller.signal });
    await adopt(name, latest);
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
