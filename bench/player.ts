// The player as a photodiode would see it, beside a bare canvas loop; then its memory, start-up and size.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchDaemon } from '../tests/support/daemon.js';
import { memoryRows, startRows, trialMemoryRows } from './player/footprint.js';
import { procedureRows } from './player/procedures.js';
import { withScreen } from './player/screen.js';
import { faceRows, stallRows, timingRows } from './player/timing.js';
import { trialRows } from './player/trials.js';

const PARTS = {
  timing: timingRows,
  trials: trialRows,
  stalls: stallRows,
  procedures: procedureRows,
  face: faceRows,
  memory: memoryRows,
  'trial-memory': trialMemoryRows,
  start: startRows,
};

export async function run(scale, only = undefined) {
  if (only && !Object.hasOwn(PARTS, only))
    throw new Error(`There is no part "${only}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
  const rows = [];
  for (const part of only ? [only] : Object.keys(PARTS)) {
    console.error(`Running ${part}`);
    for (const row of await inNewLab((lab) => PARTS[part](lab, scale))) {
      console.error([row.measure, row.ours, row.peer].filter(Boolean).join(' | '));
      rows.push({ peer: null, target: null, ...row });
    }
  }
  return rows;
}

/** Each part has its own daemon and browser, so that none inherits another's pictures or memory. */
async function inNewLab(work) {
  const folder = mkdtempSync(join(tmpdir(), 'psypad-bench-'));
  copyFileSync('fixtures/camera/face.jpg', join(folder, 'camera.mjpeg'));
  const camera = [
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
    `--use-file-for-fake-video-capture=${join(folder, 'camera.mjpeg')}`,
  ];
  const daemon = await launchDaemon({ spawned: true });
  try {
    return await withScreen(join(folder, 'screen'), camera, (screen) => work({ ...screen, daemon, folder }));
  } finally {
    await daemon.dispose();
    rmSync(folder, { recursive: true, maxRetries: 5 });
  }
}
