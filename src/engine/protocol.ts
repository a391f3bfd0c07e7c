// The JSON that passes between the daemon and its clients, the player and the CLI. docs/protocol.md lists the routes.
// Fields may be added to version 1, but never renamed or removed.
import type { Participant } from './config/types.js';
import type { Problem } from './problem.js';

/** Relative, so that the player also works below a path on a reverse proxy. */
export const API = 'api/v1';

/** The body of every reply whose status is 400 or more. */
export interface ErrorReply {
  error: { code: string; message: string; hint?: string; problems?: Problem[] };
}

/** PBKDF2-HMAC-SHA256 of the password's UTF-8 bytes (NFC), 32 bytes long. The salt and the hash are in hex. */
export interface AdminPassword {
  salt: string;
  iterations: number;
  hash: string;
}

/** What a device knows about itself: `GET device`. */
export interface DeviceInfo {
  id: string;
  name: string;
  account: string;
  /** The only participant who may use it, if it is confined to one. */
  participant: string | null;
  mayEdit: boolean;
  /** Set by `device pair`, if at all. */
  adminPassword: AdminPassword | null;
}

/** `POST pair` with `{code}`. */
export interface PairReply {
  token: string;
  device: DeviceInfo;
}

export interface BundleRef {
  hash: string;
  bytes: number;
}

/** An item of `GET images`. */
export interface ImageSetListing extends BundleRef {
  name: string;
  files: number;
  levels: string[];
  uploadedAt: string;
  /** The participants with a test that names it. Left empty for a device. */
  usedBy: string[];
}

/** An item of `GET participants`. */
export interface ParticipantListing {
  name: string;
  description: string;
  enabled: boolean;
  tests: number;
  /** The SHA-256 of the file's text as UTF-8, in hex. */
  revision: string;
  updatedAt: string;
}

/** `GET participants/NAME`, and the reply to a `PUT`. */
export interface ParticipantRecord {
  name: string;
  revision: string;
  /** The YAML, comments and all. */
  text: string;
  /** The same, parsed, so that a participant's player needs no YAML parser. */
  config: Participant;
  /** The current version of each image set that the tests name. `name` is spelt as the tests spell it. */
  bundles: (BundleRef & { name: string })[];
}

/** The body of `PUT participants/NAME`. The daemon answers 409 unless its copy is at `baseRevision`. */
export interface ParticipantChange {
  text: string;
  /** The revision that was edited, or null for a new participant. */
  baseRevision: string | null;
  force?: boolean;
}

/** The reply to `POST logs?participant=NAME`, whose body is the log as `text/plain`. The log is now on disk. */
export interface LogReceipt {
  id: string;
  result: 'stored' | 'duplicate' | 'replaced';
}

export interface LogListing {
  /** Safe as a file name. It stays the same when a longer version replaces an interrupted log. */
  id: string;
  participant: string | null;
  /** Null, like `start`, for a log that doesn't parse. */
  test: string | null;
  start: string | null;
  receivedAt: string;
  /** The id of the device that sent it. */
  device: string | null;
  bytes: number;
}

/** `GET logs?after=CURSOR&participant=NAME&text=1`: logs stored or replaced since the cursor, oldest first. */
export interface LogPage {
  logs: (LogListing & { text?: string })[];
  /** Opaque. One from another store, or from before a restore, starts again from the beginning. */
  cursor: string;
  more: boolean;
}

/** An item of `GET devices`. */
export interface DeviceListing extends Omit<DeviceInfo, 'account' | 'adminPassword'> {
  pairedAt: string;
  lastSyncAt: string | null;
  revoked: boolean;
}
