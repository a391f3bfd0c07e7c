// Each bundle is packed on a new thread, which loads archiver afresh. As installed, archiver is about a hundred files, and
// loading them takes longer than packing a small image set. So the build joins them into one.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'esbuild';
import { packageLicences } from './licences.js';

/** Points each import of archiver at the file that `buildArchiver` writes. */
export const useBuiltArchiver: Plugin = {
  name: 'use-built-archiver',
  setup(build) {
    build.onResolve({ filter: /^archiver$/ }, () => ({ path: './archiver.js', external: true }));
  },
};

/** Writes archiver as one file, and beside it the licences of the packages that it is made of. */
export async function buildArchiver(outdir: string): Promise<void> {
  const { metafile } = await build({
    entryPoints: ['archiver'],
    outfile: join(outdir, 'archiver.js'),
    bundle: true,
    metafile: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    // Its CommonJS parts load Node's own modules with `require`, which an ES module lacks.
    banner: {
      js: "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);",
    },
  });
  await writeFile(join(outdir, 'archiver-licences.txt'), await packageLicences(Object.keys(metafile.inputs)));
}
