import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** Returns the path of the first of these programs that is on the PATH. */
export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Returns the path of the Chromium named in CHROMIUM_PATH, else of one on the PATH, else of Playwright's download. */
export function findChromium(): string | undefined {
  return (
    process.env.CHROMIUM_PATH ??
    findOnPath('chromium', 'chromium-browser', 'google-chrome') ??
    [chromium.executablePath()].find((path) => existsSync(path))
  );
}
