// Facts about this build, which scripts/build-player.ts fills in. Paths are relative to the page.
declare const PSYPAD_BUILD: {
  version: string;
  bundleWorker: string;
  /** The face detector's worker comes first, then what it loads. */
  faceFiles: string[];
  faceBytes: number;
};

export const BUILD = PSYPAD_BUILD;
