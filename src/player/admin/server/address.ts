// Pointing the device at another address.
import { UserError } from '../../../engine/problem.js';
import type { DeviceInfo } from '../../../engine/protocol.js';
import { callAt, DaemonRefusal, updateLink } from '../../device/daemon.js';
import type { Link } from '../../device/database.js';

const WAIT_MS = 10_000;

/** Parses an address as people type or paste it into the form that `Link.server` has, or throws if it can't be used. */
export function readAddress(typed: string): string {
  const given = typed.trim();
  let url: URL | undefined;
  try {
    url = new URL(given.includes('://') ? given : `${location.protocol}//${given}`);
  } catch {
    // An address that doesn't parse is reported below.
  }
  if (!url || !['http:', 'https:'].includes(url.protocol) || /\s/.test(given)) {
    const hint = 'Type it as the server prints it when it starts, such as https://lab.example.org:8443.';
    throw new UserError('That is not a web address.', hint);
  }
  if (location.protocol === 'https:' && url.protocol === 'http:') {
    const hint = 'Give an address that starts with https, or save the logs as a file.';
    throw new UserError("This app came over HTTPS, so the browser won't let it use plain HTTP.", hint);
  }
  return url.origin + url.pathname.replace(/\/*(index\.html)?$/, '/');
}

/**
 * Stores a new address for the daemon, but only once the daemon there has recognised this device. Otherwise it throws.
 */
export async function moveTo(link: Link, server: string): Promise<void> {
  const call = callAt<Partial<DeviceInfo> | null>({ ...link, server }, 'device', { timeoutMs: WAIT_MS });
  const reply = await call.catch((error: unknown) => {
    if (!(error instanceof DaemonRefusal) || error.status !== 401) return null;
    throw new UserError("The server at that address doesn't know this device.", 'Use “Pair again” instead.');
  });
  if (reply?.id !== link.device.id) {
    const hint = 'Check the address and the Wi-Fi, and that this device trusts its certificate.';
    throw new UserError('No psypad server answers at that address.', hint);
  }
  await updateLink(link, { server, revoked: false });
}
