// Makes one pass over an image set, which checks every file and, if asked, packs the bundle as it goes.
import { checkStimuli } from '../../engine/checks/check-stimuli.js';
import type { InspectedPicture } from '../../engine/checks/check-stimuli.js';
import { groupIntoProblems } from '../../engine/checks/set-problems.js';
import { catalogue } from '../../engine/image-set.js';
import type { BundleIndex, ImageFile } from '../../engine/image-set.js';
import { hasErrors } from '../../engine/problem.js';
import type { Problem } from '../../engine/problem.js';
import type { Progress } from '../progress.js';
import type { ThreadJob } from '../threads/job.js';
import { inspectAll } from './inspect-all.js';
import { listSet } from './sources/list.js';

export interface ScanRequest {
  path: string;
  /** The set as the user knows it, for problems. */
  label: string;
  /** If this is null, the set is only checked. A bundle with no file is made just for its index. */
  bundle: { file: string | null } | null;
}

export interface ScanResult {
  problems: Problem[];
  /** This is left empty when there is an index, which lists the same files. */
  files: ImageFile[];
  index: BundleIndex | null;
}

export const SCAN_JOB: ThreadJob<null, ScanRequest, ScanResult> = {
  name: 'scan',
  prepare: () => scanSet,
  inputsPerThread: 1,
  resourceLimits: { maxYoungGenerationSizeMb: 8 },
};

async function scanSet(
  { path, label, bundle }: ScanRequest,
  onProgress: (progress: Progress) => void,
): Promise<ScanResult> {
  const layout = await listSet(path, label);
  if ('severity' in layout) return { problems: [layout], files: [], index: null };
  const { placed, root, problemPaths } = layout;
  const worthPacking = bundle && !hasErrors(groupIntoProblems(problemPaths, label));
  const packer = worthPacking ? (await import('./pack.js')).startPacking(bundle.file) : null;
  try {
    const pictures: InspectedPicture[] = [];
    const sources = placed.map(({ file }) => file);
    for await (const batch of inspectAll(path, sources, packer !== null)) {
      let offset = 0;
      for (const { width, height, length, fingerprint } of batch.files) {
        const picture = { path: placed[pictures.length]?.path ?? '', width, height, fingerprint };
        pictures.push(picture);
        packer?.add(picture, Buffer.from(batch.contents.buffer, offset, length));
        offset += length;
      }
      problemPaths.push(...batch.problemPaths);
      await packer?.drained();
      onProgress({ done: pictures.length, total: placed.length });
    }

    const arranged = catalogue(pictures);
    const stimulusProblems = checkStimuli(arranged).map((found) => ({ ...found, path: root + found.path }));
    const problems = groupIntoProblems([...problemPaths, ...stimulusProblems], label);
    if (arranged.levels.size === 0 && !hasErrors(problems)) problems.unshift(noStimuliProblem(label));
    if (packer && !hasErrors(problems)) return { problems, files: [], index: await packer.finish() };
    return {
      problems,
      files: pictures.map(({ path, width, height }) => ({ path, width, height })),
      index: null,
    };
  } finally {
    packer?.close();
  }
}

function noStimuliProblem(label: string): Problem {
  return {
    severity: 'error',
    code: 'no-stimuli',
    path: label,
    message: 'This holds no stimuli',
    hint: 'An image set has a folder for each level, with PNG files such as 50/1_1.png.',
  };
}
