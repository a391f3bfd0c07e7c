// Makes sure that the browser tests have a Chromium and, on Debian, a WebKit to drive.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findChromium, findOnPath } from './find-browsers.js';

const mayUseApt = process.getuid?.() === 0 && existsSync('/etc/debian_version');

function run(command: string, ...args: string[]): void {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  if (spawnSync(command, args, { stdio: 'inherit', env }).status === 0) return;
  console.error(
    `"${command} ${args.join(' ')}" failed. Install Chromium yourself, and name it in CHROMIUM_PATH.`,
  );
  process.exit(1);
}

const packages = [
  ...(findChromium() ? [] : ['chromium', 'fonts-dejavu-core']),
  // Tests prefer this smaller build of Chromium, which opens a page in half the time.
  ...(process.env.CHROMIUM_PATH || findOnPath('chromium-headless-shell') ? [] : ['chromium-headless-shell']),
  ...(findOnPath('WebKitWebDriver') && findOnPath('Xvfb') ? [] : ['webkit2gtk-driver', 'xvfb']),
];
if (mayUseApt && packages.length > 0) {
  run('apt-get', 'update', '-qq');
  run('apt-get', 'install', '-y', '-qq', ...packages);
}
if (!findChromium()) {
  run(
    process.execPath,
    join('node_modules', 'playwright-core', 'cli.js'),
    'install',
    'chromium',
    '--no-shell',
  );
}
