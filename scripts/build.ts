// Builds dist/: the Node code file for file, the player as a web app, and the participant file's JSON Schema.
import { execFileSync } from 'node:child_process';
import { readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { participantJsonSchema } from '../src/engine/config/json-schema.js';
import { buildPlayer } from './build-player.js';

const sources = (await readdir('src', { recursive: true }))
  .filter((path) => /(?<!\.d)\.tsx?$/.test(path) && !path.startsWith('player'))
  .map((path) => join('src', path));

await rm('dist', { recursive: true, force: true });
await build({
  entryPoints: sources,
  outbase: 'src',
  outdir: 'dist',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
await buildPlayer(join('dist', 'player'));
if (process.argv.includes('--types')) {
  const tsc = join('node_modules', 'typescript', 'bin', 'tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}
// Written last: setup.js takes its date as the date of a whole build.
await writeFile(join('dist', 'participant.schema.json'), JSON.stringify(participantJsonSchema(), null, 2));
