// The face detector's files in this build, which scripts/build-player.ts fills in. Only parts that load on demand import
// this, so that other tests don't load the list.
declare const PSYPAD_FACE: string;

export const FACE_BUILD = JSON.parse(PSYPAD_FACE) as {
  /** Relative to the page. The detector's worker comes first, then what it loads. */
  files: string[];
  /** The SHA-256 of each. */
  hashes: string[];
  bytes: number;
};
