import { chromium } from 'playwright-core';
import { findChromium, findOnPath } from '../../scripts/find-browsers.js';

/**
 * The first two spare each new device a second's work on an address bar. The list replaces Playwright's own, so it
 * repeats those of Playwright's that keep Chromium off the network and out of a test's way.
 */
const DISABLED_FEATURES = [
  ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup'],
  ['OptimizationHints', 'NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch', 'MediaRouter'],
  ['HttpsUpgrades', 'HttpsFirstBalancedModeAutoEnable', 'PaintHolding', 'DestroyProfileOnBrowserClose'],
];

/** Launch options for a headless Chromium that talks to nothing but the test's own servers. */
export function chromiumOptions(args = []) {
  const executablePath = findChromium();
  if (!executablePath)
    throw new Error('No Chromium was found. Run `npm test`, or name one in CHROMIUM_PATH.');
  const quiet = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    `--disable-features=${DISABLED_FEATURES.flat().join()}`,
  ];
  const loopbackOnly =
    '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';
  return { executablePath, args: [...quiet, loopbackOnly, ...args] };
}

/**
 * Starts Chromium. Its headless shell is preferred, unless CHROMIUM_PATH names a browser: that is the same engine with no
 * tabs or toolbars, which makes a new device for half the work.
 */
export function launchChromium(args = []) {
  const options = chromiumOptions(args);
  const shell = process.env.CHROMIUM_PATH ? undefined : findOnPath('chromium-headless-shell');
  return chromium.launch({ ...options, executablePath: shell ?? options.executablePath });
}
