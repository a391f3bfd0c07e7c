// Loaded into a daemon with --import. The file named by DISK_FAULT holds "write N" or "sync N": after N more calls
// of that kind, each one fails as it would on a full or broken disk. A failing write gets half its bytes out first.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import process from 'node:process';

const probe = await fs.promises.open(process.execPath);
const handles = Object.getPrototypeOf(probe);
await probe.close();

function fails(kind) {
  const [wanted, left] = fs.readFileSync(process.env.DISK_FAULT, 'utf8').split(' ');
  if (wanted !== kind) return false;
  if (left > 0) fs.writeFileSync(process.env.DISK_FAULT, `${kind} ${left - 1}`);
  return left === '0';
}

function inject(owner, name, kind, code, halfDone = () => {}) {
  const real = owner[name];
  owner[name] = async function (...args) {
    if (!fails(kind)) return real.apply(this, args);
    await halfDone(real.bind(this), ...args);
    throw Object.assign(new Error(`${code}: ${name}`), { code, syscall: name });
  };
}

inject(handles, 'writeFile', 'write', 'ENOSPC', (real, content) =>
  real(content.slice(0, content.length / 2)),
);
inject(handles, 'write', 'write', 'ENOSPC', (real, bytes, from, length, at) =>
  real(bytes, from, length >> 1, at),
);
inject(fs.promises, 'writeFile', 'write', 'ENOSPC', (real, path) => real(path, 'PK'));
inject(handles, 'datasync', 'sync', 'EIO');
inject(handles, 'sync', 'sync', 'EIO');
syncBuiltinESMExports();
