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

/** The body of `POST pairings`. */
export interface PairingRequest {
  name?: string;
  participant?: string;
  mayEdit?: boolean;
  /** The daemon keeps only its hash. */
  adminPassword?: string;
  /** 15 minutes if absent, and at most 30 days. */
  lifetimeSeconds?: number;
}

export interface Pairing {
  /** As it is shown: `BCDF-GHJK`. Letter case, spaces and dashes don't count when it is typed. */
  code: string;
  url: string;
  expiresAt: string;
}

/** The reply to `POST bundles`, whose body is any zip. `POST changes` can now give the bundle a name. */
export interface BundleReceipt extends BundleRef {
  files: number;
  levels: string[];
  warnings: Problem[];
}

/** The reply to `PUT images/NAME`, whose body is any zip. */
export interface ImageSetReceipt extends ImageSetListing {
  result: 'added' | 'replaced' | 'unchanged';
  warnings: Problem[];
}

/** The body of `POST changes`. The daemon checks the state that all of it leads to, and makes all of it or none. */
export interface Changes {
  /** Each `hash` is that of a bundle which the account already holds. */
  images?: { name: string; hash: string }[];
  participants?: (ParticipantChange & { name: string })[];
}

export interface ChangesReceipt {
  images: ImageSetListing[];
  participants: ParticipantListing[];
}

/** An item of `GET participants/NAME/revisions`, newest first. `.../revisions/REVISION` adds the `text`. */
export interface RevisionListing {
  revision: string;
  savedAt: string;
  /** The account's name, or `device NAME`. */
  savedBy: string;
  bytes: number;
}

/** The reply to `DELETE participants/NAME`. With `?logs=delete`, the logs and the earlier revisions go too. */
export interface ParticipantRemoval {
  name: string;
  logsKept: number;
  logsDeleted: number;
}

/** `GET account`, and an item of `GET accounts`. */
export interface AccountInfo {
  name: string;
  owner: boolean;
  hasPassword: boolean;
  createdAt: string;
}

/** An item of `GET tokens`. The reply to `POST tokens` and to `POST login` adds the `token`, which is shown once. */
export interface TokenListing {
  id: string;
  account: string;
  name: string;
  createdAt: string;
}

/** An item of `GET shares`. */
export interface ShareListing {
  id: number;
  kind: 'images' | 'test';
  /** The image set's name, or the test's. */
  name: string;
  description: string;
  from: string;
  /** Null if it is offered to every account. */
  to: string | null;
  images: BundleRef & { name: string };
  offeredAt: string;
}

/** The reply to `POST shares/ID/copy`: what the copies are called. */
export interface ShareCopy {
  images: string;
  participant: string | null;
  test: string | null;
}

export interface DestinationListing {
  kind: 'email' | 'url';
  address: string;
  /** Logs not yet delivered. */
  waiting: number;
  lastError: string | null;
}

/** `GET notify`. */
export interface NotifySettings {
  account: string;
  /** Null until the owner sets one. `url` has no password in it. */
  mailServer: { url: string; from: string } | null;
  destinations: DestinationListing[];
}

/** An item of the reply to `POST notify/test`. */
export interface NotifyTrial {
  address: string;
  /** Null if it was delivered. */
  error: string | null;
}
