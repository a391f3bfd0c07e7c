// `preview --play`: one test in the real player, from a daemon of its own that is thrown away afterwards.
import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildBundle } from '../../bundle/build.js';
import { startDaemon } from '../../daemon/start.js';
import { checkTest } from '../../engine/checks/check-test.js';
import { addTest, copyTest, removeKey } from '../../engine/config/edit.js';
import { catalogue } from '../../engine/images/image-set.js';
import { hasErrors, UserError } from '../../engine/problem.js';
import type { Pairing } from '../../engine/protocol.js';
import { Client, route } from '../client/client.js';
import { findImageSet } from '../study/list-study.js';
import { pickTest, readParticipantFile } from '../study/participant-file.js';
import { printProblems } from '../views/print-problems.js';
import { withProgress } from '../views/progress.js';

export interface PlayOptions {
  test?: string;
  stimuli?: string;
  port: number;
}

const PARTICIPANT = 'preview';
const DAY_SECONDS = 86_400;

/** Resolves once the player can be opened. The daemon then runs until a signal ends the process. */
export async function play(path: string, options: PlayOptions): Promise<{ url: string; test: string }> {
  const file = await readParticipantFile(path);
  const { test, index } = pickTest(file, options.test);
  const set = await findImageSet(path, test.images, options.stimuli);
  const folder = await throwawayFolder();

  const bundle = join(folder, 'bundle.zip');
  const built = await withProgress(`Bundling ${set}`, (onProgress) =>
    buildBundle(set, bundle, { onProgress }),
  );
  const images = built.index && catalogue(built.index.entries);
  const problems = [
    ...built.problems,
    ...checkTest(test, images, (keys) => file.locate(['tests', index, ...keys]), set),
  ];
  if (hasErrors(problems))
    throw new UserError(`"${test.name}" can't be played`, 'Put that right, and try again.', problems);
  printProblems(problems);

  const daemon = await startDaemon({ data: join(folder, 'data'), port: options.port });
  try {
    const client = new Client(daemon.url, daemon.ownerToken);
    await withProgress('Starting the player', () =>
      client.upload('PUT', route`images/${test.images}`, bundle),
    );
    // Without these keys a test is enabled, runs every day, and is in the main session.
    const always = ['enabled', 'days', 'practice'].reduce(
      (yaml, key) => removeKey(yaml, [key]),
      copyTest(file.text, index),
    );
    await client.put(route`participants/${PARTICIPANT}`, { text: addTest('', always), baseRevision: null });
    const { url } = await client.post<Pairing>('pairings', {
      name: 'Preview',
      participant: PARTICIPANT,
      lifetimeSeconds: DAY_SECONDS,
    });
    return { url: `${url}&preview=${PARTICIPANT}`, test: test.name };
  } catch (error) {
    await daemon.close();
    throw error;
  }
}

/** A temporary folder that goes when the process does, even by Ctrl-C. */
async function throwawayFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'psypad-preview-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit());
  return folder;
}
