// The notices that must travel with other people's packages, when the build copies their code into dist/.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

const RULE = `\n${'-'.repeat(80)}\n`;

/** Returns the name and licence of every package that holds one of `inputs`, which are the paths that esbuild read. */
export async function packageLicences(inputs: Iterable<string>): Promise<string> {
  const folders = [...inputs]
    .map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0])
    .filter((folder) => folder !== undefined);
  const notices = await Promise.all(
    [...new Set(folders)]
      .sort()
      .map(async (folder) => `${folder.replace(/^.*node_modules\//, '')}\n\n${await licenceIn(folder)}`),
  );
  return [...new Set(notices)].join(RULE);
}

/** Returns the same for the player, and adds the licence of its face models. */
export async function playerLicences(inputs: Iterable<string>): Promise<string> {
  // These come without their licence's text. TypeScript's copy is the standard one.
  const apache = `TensorFlow.js, and the MediaPipe BlazeFace and Face Mesh models\n\nCopyright Google LLC\n\n${await licenceIn('node_modules/typescript')}`;
  return [await packageLicences(inputs), apache].join(RULE);
}

/** Returns a package's licence file, or else the part of its README that starts at the heading "License". */
async function licenceIn(folder: string): Promise<string> {
  const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
  if (file) return readFile(join(folder, file), 'utf8');
  const readme = await readFile(join(folder, 'README.md'), 'utf8').catch(() => '');
  const section = /^#+ Licen[cs]e\n[^]*Copyright[^]*/m.exec(readme)?.[0];
  if (!section) throw new Error(`${folder} is copied into the build, but has no licence to go with it.`);
  return section;
}
