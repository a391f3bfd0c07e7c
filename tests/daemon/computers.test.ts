// macOS, Windows and systemd are faked where Node meets them. Every listener is on 127.0.0.1.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { layoutOf } from '../../src/daemon/locations.js';
import { localName, reachableAddresses } from '../../src/daemon/network/addresses.js';
import { authorityFor } from '../../src/daemon/network/certificates.js';
import { startDaemon } from '../../src/daemon/start.js';
import { moveFile } from '../../src/study/move-file.js';
import { psypad, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';

const machine = vi.hoisted(() => ({ hostname: 'lab', bonjour: null, adapters: {}, renameErrors: [] }));

vi.mock('node:os', async (real) => ({
  ...(await real()),
  hostname: () => machine.hostname,
  networkInterfaces: () => machine.adapters,
}));
vi.mock('node:child_process', async (real) => ({
  ...(await real()),
  execFile: (file, args, _options, done) =>
    machine.bonjour && [file, ...args].join(' ') === '/usr/sbin/scutil --get LocalHostName'
      ? done(null, `${machine.bonjour}\n`)
      : done(new Error('LocalHostName: not set'), ''),
}));
vi.mock('node:fs/promises', async (real) => {
  const fs = await real();
  const rename = (from, to) => {
    const code = machine.renameErrors.shift();
    return code ? Promise.reject(Object.assign(new Error(code), { code })) : fs.rename(from, to);
  };
  return { ...fs, rename };
});

// The next file may run in this process.
afterAll(() => {
  for (const name of ['node:os', 'node:child_process', 'node:fs/promises']) vi.doUnmock(name);
});

const on = (platform) => vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);

afterEach(() => {
  vi.restoreAllMocks();
  Object.assign(machine, { hostname: 'lab', bonjour: null, adapters: {}, renameErrors: [] });
});

async function servedAs(data, options = {}) {
  const { url, lan, close } = await startDaemon({ data, port: 0, host: '127.0.0.1', lan: true, ...options });
  await close();
  return [new URL(url).hostname, lan.renamedTo, lan.earlierNames];
}

test("a Mac's name is its Bonjour name, not the one that the network gave it", async () => {
  Object.assign(machine, { hostname: 'dhcp-10-4-7-21.campus.example', bonjour: 'Lab-MacBook' });
  on('darwin');
  expect(await localName()).toBe('lab-macbook.local');
  on('linux');
  expect(await localName()).toBe('dhcp-10-4-7-21.local');
  on('darwin');
  machine.bonjour = null;
  expect(await localName()).toBe('dhcp-10-4-7-21.local');
});

test('a folder keeps the name that it was served under, until --name gives another', async () => {
  const data = tempFolder();
  expect(await servedAs(data)).toEqual(['lab.local', null, []]);
  machine.hostname = 'renamed';
  expect(await servedAs(data)).toEqual(['lab.local', 'renamed.local', []]);
  expect(await servedAs(data, { name: 'lab.test' })).toEqual(['lab.test', null, ['lab.local']]);
  machine.hostname = 'lab';
  expect(await servedAs(data)).toEqual(['lab.test', null, ['lab.local']]);
  await servedAs(data, { name: 'lab.local' });
  expect(await servedAs(data)).toEqual(['lab.local', null, ['lab.test']]);
});

test("of several names with no choice recorded, the machine's own is kept, and a damaged one is not passed over", async () => {
  const data = tempFolder();
  await servedAs(data);
  await authorityFor(layoutOf(data), 'dhcp-7.local', []);
  expect(await servedAs(data)).toEqual(['lab.local', null, ['dhcp-7.local']]);
  writeFileSync(join(data, 'authorities', 'dhcp-7.local.json'), '{');
  await expect(servedAs(data)).rejects.toThrow('dhcp-7.local.json');
  expect((await servedAs(data, { name: 'lab.local' }))[0]).toBe('lab.local');
});

test('the real adapter comes before virtual ones, whatever they are called', () => {
  const adapter = (address, mac, netmask = '255.255.255.0') => [
    { address, mac, netmask, family: 'IPv4', internal: false },
  ];
  const virtual = {
    'vEthernet (WSL)': adapter('172.20.0.1', '00:15:5d:01:02:03'),
    'VMware Network Adapter VMnet8': adapter('192.168.80.1', '00:50:56:c0:00:08'),
    'Ethernet 2': adapter('192.168.56.1', '0a:00:27:00:00:0c'),
    'Ethernet 3': adapter('10.8.0.6', '00:05:9a:3c:7a:00'),
    'OpenVPN Wintun': adapter('10.9.0.6', '00:00:00:00:00:00'),
    campus: adapter('10.7.0.2', 'a6:11:22:33:44:55', '255.255.255.255'),
    Ethernet: adapter('169.254.3.4', '3c:52:82:11:22:33'),
  };
  machine.adapters = { ...virtual, 'Wi-Fi': adapter('192.168.1.20', '3c:52:82:11:22:34') };
  const found = reachableAddresses('0.0.0.0');
  expect([found[0], found.at(-1), found.length]).toEqual(['192.168.1.20', '169.254.3.4', 8]);

  // Under an external switch of Hyper-V, the real address is on an adapter with a virtual name.
  machine.adapters = {
    'vEthernet (WSL)': virtual['vEthernet (WSL)'],
    'vEthernet (External)': adapter('192.168.1.20', '3c:52:82:11:22:34'),
  };
  expect(reachableAddresses('0.0.0.0')[0]).toBe('192.168.1.20');
});

test('a rename waits for a virus scanner, but not for a lasting fault', async () => {
  const folder = tempFolder({ a: 'text' });
  const [a, b] = [join(folder, 'a'), join(folder, 'b')];
  on('linux');
  machine.renameErrors = ['EPERM'];
  await expect(moveFile(a, b)).rejects.toThrow('EPERM');
  on('win32');
  machine.renameErrors = ['ENOSPC'];
  await expect(moveFile(a, b)).rejects.toThrow('ENOSPC');
  machine.renameErrors = ['EPERM', 'EBUSY', 'EACCES'];
  await moveFile(a, b);
  expect([readdirSync(folder), readFileSync(b, 'utf8')]).toEqual([['b'], 'text']);
});

test('a service with no home folder serves, and is backed up past the buffer of a proxy', async () => {
  const noHome = `
    const os = require('node:os');
    os.homedir = () => { throw Object.assign(new Error('uv_os_homedir returned ENOENT'), { code: 'ERR_SYSTEM_ERROR' }); };
    require('node:module').syncBuiltinESMExports();`;
  const cwd = tempFolder({ 'no-home.cjs': noHome });
  const env = { PSYPAD_HOME: '', NODE_OPTIONS: `--require "${join(cwd, 'no-home.cjs')}"` };
  const daemon = await testDaemon({ env });
  expect(await psypad(['backup', 'lab.zip'], { cwd, env: { ...env, ...daemon.env } })).toMatchObject({
    status: 0,
  });
  expect((await daemon.api('GET', 'backup')).headers.get('x-accel-buffering')).toBe('no');
});
