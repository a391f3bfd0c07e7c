// Facts about this build, which scripts/build-player.ts fills in. Paths are relative to the page.
declare const PSYPAD_BUILD: {
  version: string;
  bundleWorker: string;
};

export const BUILD = PSYPAD_BUILD;
