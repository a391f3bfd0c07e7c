// Serves stage-page.tsx, with a test and the bundles that it shows, under the daemon's own security headers.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';
import { stringify } from 'yaml';
import { protectiveHeaders } from '../../src/daemon/http/headers.js';
import { parseParticipant } from '../../src/engine/config/parse.js';
import { buildBundle } from '../../src/study/images/build.js';
import { ROOT, tempFolder } from './cli.js';
import { fingerprintOf } from './lab.js';
import { oncePerFile } from './once-per-file.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

async function buildPage() {
  const info = { version: '0.0.0', bundleWorker: 'worker.js' };
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: {
      page: 'tests/support/stage-page.tsx',
      worker: 'src/player/workers/bundle-worker.ts',
      player: 'src/player/page/player.css',
    },
    tsconfig: 'src/player/tsconfig.json',
    define: { PSYPAD_BUILD: JSON.stringify(info), PSYPAD_FACE: '"{}"' },
    bundle: true,
    format: 'esm',
    outdir: 'out',
    write: false,
  });
  const html = readFileSync(join(ROOT, 'src/player/page/index.html'), 'utf8')
    .replace('%STYLE%', 'player.css')
    .replace('%SCRIPT%', 'page.js');
  return new Map([
    ['/index.html', html],
    ...outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]),
  ]);
}

const site = oncePerFile(
  async () => {
    const files = await buildPage();
    const server = createServer((request, response) =>
      protectiveHeaders(request, response, () => {
        const file = files.get(request.url);
        const type = TYPES[extname(request.url)] ?? 'application/octet-stream';
        response.writeHead(file ? 200 : 404, { 'content-type': type }).end(file);
      }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { server, files, bundles: new Map() };
  },
  ({ server }) => server.close().closeAllConnections(),
);

/** Builds a set's bundle and serves it, unless an earlier test had the same set. Returns its hash and size. */
async function serveBundle(set) {
  const { files, bundles } = await site();
  const key = fingerprintOf(set);
  if (!bundles.has(key)) {
    const path = join(tempFolder(), 'set.zip');
    const { problems, index } = await buildBundle(tempFolder(set), path);
    if (!index) throw new Error(JSON.stringify(problems));
    const zip = readFileSync(path);
    files.set(`/bundles/${index.hash}`, zip).set(`/bundles/${index.hash}/index`, JSON.stringify(index));
    bundles.set(key, { hash: index.hash, bytes: zip.length });
  }
  return bundles.get(key);
}

/** Returns the address of a page that opens at the start screen of this test. `sets` maps names to files. */
export async function bareStageAddress(test, sets) {
  const { participant: config, problems } = parseParticipant(stringify({ tests: [test] }), 'p01.yaml');
  if (!config) throw new Error(JSON.stringify(problems));
  const bundles = [];
  for (const [name, set] of Object.entries(sets)) bundles.push({ name, ...(await serveBundle(set)) });
  const { server, files } = await site();
  files.set('/participant.json', JSON.stringify({ config, bundles }));
  return `http://127.0.0.1:${server.address().port}/index.html`;
}
