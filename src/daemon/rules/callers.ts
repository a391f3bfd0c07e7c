// Who is asking, and what each kind of caller may do.
import { Refusal } from '../refusal.js';
import { accountById } from '../store/document.js';
import type { Account, Device, Document, Token } from '../store/document.js';
import { sha256 } from './secrets.js';

export const OWNER = 'owner';

export type Caller = { account: Account } & (
  { token: Token; device: null } | { token: null; device: Device }
);

/** Who may use a route that needs a token. `member` is an account or any of its devices. */
export type Access = 'member' | 'device' | 'editor' | 'account' | 'owner';

const callersByHash = new WeakMap<Document, Map<string, Caller>>();

/**
 * Returns the account or device that a token belongs to. It throws a 401 `Refusal` if the token is missing, unknown or
 * revoked.
 */
export function identifyCaller(document: Document, token: string | undefined): Caller {
  if (!token)
    throw new Refusal(401, 'no-token', 'This needs a token', 'Use `psypad login`, or pair the device.');
  const callers = callersByHash.get(document) ?? indexCallers(document);
  const caller = callers.get(sha256(token));
  if (!caller) {
    const hint =
      'It may have been revoked, or be for another daemon. Use `psypad login`, or pair the device again.';
    throw new Refusal(401, 'bad-token', 'The daemon does not know this token', hint);
  }
  if (caller.device?.revoked) {
    const hint =
      'Pair it again, with a code from `psypad device pair`. It will then send the logs that it holds.';
    throw new Refusal(401, 'device-revoked', 'This device has been revoked', hint);
  }
  return caller;
}

function indexCallers(document: Document): Map<string, Caller> {
  const callers = new Map<string, Caller>();
  for (const token of document.tokens) {
    callers.set(token.hash, { account: accountById(document, token.account), token, device: null });
  }
  for (const device of document.devices) {
    callers.set(device.hash, { account: accountById(document, device.account), token: null, device });
  }
  callersByHash.set(document, callers);
  return callers;
}

/** Returns the same caller with their account and device as they are in a later state of the store. */
export function callerIn(document: Document, caller: Caller): Caller {
  const account = accountById(document, caller.account.id);
  if (account === caller.account || !caller.device) return { ...caller, account };
  const { device } = caller;
  return { account, token: null, device: document.devices.find(({ id }) => id === device.id) ?? device };
}

/** Tells whether the caller has a token of the owner's account. The owner's devices don't count. */
export function isOwner(caller: Caller): boolean {
  return caller.device === null && caller.account.name === OWNER;
}

/** Throws a 403 `Refusal` unless the caller has this access. */
export function checkAccess(caller: Caller, access: Access): void {
  const { device } = caller;
  if (access === 'device' && !device) throw forbidden('Only a paired device can do this');
  if (access === 'editor' && device && !device.mayEdit) {
    throw forbidden(
      'This device may not change participants',
      'Pair it with `psypad device pair --may-edit`.',
    );
  }
  if (access === 'account' && device) throw forbidden('A device may not do this', "Use an account's token.");
  if (access === 'owner' && !isOwner(caller)) {
    throw forbidden('Only the owner may do this', "Ask the daemon's owner, or log in as owner.");
  }
}

/** Returns a 403 `Refusal`, for a known caller who may not do what they asked. */
export function forbidden(message: string, hint?: string): Refusal {
  return new Refusal(403, 'forbidden', message, hint);
}

/** Returns the name that a revision records for whoever saved it: the device's, or else the account's. */
export function authorName({ account, device }: Caller): string {
  return device ? `device ${device.name}` : account.name;
}
