// A small study beside a real daemon.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { vi } from 'vitest';
import { stampOf } from '../../src/study/stamps/set-stamp.js';
import { psypad, tempFolder, writeFiles } from './cli.js';
import { testDaemon } from './daemon.js';

export const P01 = `# Ann, left eye
description: Left eye # as typed
tests:
  # the main test
  - name: Main
    images: dots
    mocs:
      levels: { 1: 2 }
    buttons: [Left, Right]
    seed: 1

  - name: Warm-up # short
    images: dots
    mocs:
      levels: { 1: 1 }
    buttons: [Left, Right]
`;

/** Returns the files of a set whose pictures all differ. */
export async function imageSet(folder, levels, shade = 0) {
  const files = {};
  for (const [index, name] of levels.flatMap((level) => [`${level}/1_1`, `${level}/2_1`]).entries()) {
    const create = { width: 4, height: 4, channels: 3, background: { r: index, g: shade, b: 0 } };
    files[`${folder}/${name}.png`] = await sharp({ create }).png().toBuffer();
  }
  return files;
}

/** Waits until a set's files are old enough for psypad to trust their times. Until then, each push reads the set again. */
export async function untilStamped(set) {
  await vi.waitUntil(() => stampOf(set), { interval: 10, timeout: 30_000 });
}

/** Returns a study and its daemon. Commands run inside the study's folder. Unless told otherwise, it has been pushed. */
export async function lab({ pushed = true, files = {} } = {}) {
  const dir = tempFolder({
    'participants/p01.yaml': P01,
    ...(await imageSet('stimuli/dots', [1])),
    ...files,
  });
  const daemon = await testDaemon();
  await untilStamped(join(dir, 'stimuli', 'dots'));
  const home = tempFolder();
  const run = (args, env = {}) =>
    psypad(args, { cwd: dir, env: { ...daemon.env, PSYPAD_HOME: home, ...env } });
  const ok = async (args, env = {}) => {
    const result = await run(args, env);
    if (result.status !== 0) throw new Error(`psypad ${args.join(' ')} failed:\n${result.stderr}`);
    return result;
  };
  if (pushed) await ok(['push']);
  return {
    daemon,
    dir,
    run,
    ok,
    write: (more) => writeFiles(dir, more),
    read: (path) => readFileSync(join(dir, path), 'utf8'),
    remote: async (name) => (await daemon.api('GET', `participants/${name}`)).body.text,
    /** As someone else would, from another computer or an iPad. */
    change: (name, text) =>
      daemon.api('PUT', `participants/${name}`, { text, baseRevision: null, force: true }),
  };
}

export const STUDY = `id: abc
name: Migraine
tests:
  - name: Main
    images: dots
    mocs:
      levels: { 1: 2 }
    buttons: [Left, Right]
    timing: { gap: 1s }
`;
export const USES_MAIN = 'tests:\n  - use: Main\n';
