// What a crash could leave of a folder that this process is writing, at each step of the writing.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

/** These hold nothing that a later start needs. */
const PASSING = ['incoming', 'daemon.lock', 'daemon.json'];

/**
 * Watches every sync, rename and removal. `now()` gives what a crash at this moment could leave, each as files by path:
 * all that was written, as after a kill; only what was synced, as after a power cut; or either half of that, since
 * a disk may take names before content, or the reverse. `since()` gives the same for each step since it was last called.
 */
export async function watchDisk(root) {
  const nodes = new Map();
  const steps = [];

  function scan(path) {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) return null;
    // While it is open, no other file can be given its number.
    if (!nodes.has(stats.ino))
      nodes.set(stats.ino, { fd: fs.openSync(path), synced: stats.isFile() ? '' : [] });
    const node = nodes.get(stats.ino);
    node.written = stats.isFile()
      ? fs.readFileSync(path, 'latin1')
      : fs.readdirSync(path).map((name) => [name, scan(join(path, name))]);
    // A bundle is built and synced on another thread, which this can't watch.
    if (path.endsWith('built.zip')) node.synced = node.written;
    return node;
  }

  function filesOf(node, names, content, path = '') {
    if (!node || PASSING.includes(path)) return [];
    if (typeof node.written === 'string') return [[path, node[content]]];
    return node[names].flatMap(([name, child]) => filesOf(child, names, content, join(path, name)));
  }

  function now() {
    const [top, kinds] = [look(), ['written', 'synced']];
    return kinds.flatMap((names) => kinds.map((content) => Object.fromEntries(filesOf(top, names, content))));
  }

  /** Other steps are under way meanwhile, so a file may go while it is being read. */
  function look() {
    try {
      return scan(root);
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
      return look();
    }
  }

  function watch(owner, name, begin = () => () => {}) {
    const real = owner[name];
    vi.spyOn(owner, name).mockImplementation(async function (...args) {
      steps.push(...now());
      const end = begin(this);
      await real.apply(this, args);
      end();
      steps.push(...now());
    });
  }

  const probe = await fs.promises.open(process.execPath);
  await probe.close();
  for (const name of ['sync', 'datasync']) {
    watch(Object.getPrototypeOf(probe), name, ({ fd }) => {
      const node = nodes.get(fs.fstatSync(fd).ino) ?? {};
      const { written } = node;
      return () => (node.synced = written);
    });
  }
  for (const name of ['rename', 'rm']) watch(fs.promises, name);
  syncBuiltinESMExports();

  function stop() {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
    for (const { fd } of nodes.values()) fs.closeSync(fd);
    nodes.clear();
  }
  onTestFinished(stop);
  return { now, since: () => steps.splice(0), stop };
}
