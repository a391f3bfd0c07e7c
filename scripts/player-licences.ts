import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The notices that must travel with the packages built into the player. `inputs` are the paths that esbuild read. */
export async function playerLicences(inputs: Iterable<string>): Promise<string> {
  const names = new Set(
    [...inputs].flatMap((path) => /node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []),
  );
  const notices = await Promise.all(
    [...names].sort().map(async (name) => `${name}\n\n${await licenceOf(name)}`),
  );
  // These come without their licence's text. TypeScript's copy is the standard one.
  const apache = `TensorFlow.js, and the MediaPipe BlazeFace and Face Mesh models\n\nCopyright Google LLC\n\n${await licenceOf('typescript')}`;
  return [...notices, apache].join(`\n${'-'.repeat(80)}\n`);
}

async function licenceOf(name: string): Promise<string> {
  const folder = join('node_modules', name);
  const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is built into the player, but has no licence file.`);
  return readFile(join(folder, file), 'utf8');
}
