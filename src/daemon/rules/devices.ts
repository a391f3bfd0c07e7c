import { mayTakeTests, nameKey } from '../../engine/names.js';
import type { DeviceInfo, DeviceListing, Pairing, PairingRequest, PairReply } from '../../engine/protocol.js';
import { Refusal } from '../refusal.js';
import type { DataFolder } from '../store/data-folder.js';
import { accountById } from '../store/document.js';
import type { Account, Device, Document, Grant } from '../store/document.js';
import { participantNamed } from './participants.js';
import { hashAdminPassword, newId, newPairingCode, newToken, pairingCodeHash } from './secrets.js';

export const PAIRING_SECONDS = { usual: 15 * 60, most: 30 * 24 * 3600 };

export async function offerPairing(
  data: DataFolder,
  account: Account,
  request: PairingRequest,
): Promise<Omit<Pairing, 'url'>> {
  const participant =
    request.participant === undefined ? null : participantNamed(account, request.participant).name;
  if (participant !== null && !mayTakeTests(participant)) {
    throw new Refusal(400, 'bad-name', `Nobody takes tests as "${participant}"`, 'Name another participant.');
  }
  const code = newPairingCode();
  const pairing = {
    account: account.id,
    name: request.name?.trim() ?? '',
    participant,
    mayEdit: request.mayEdit ?? false,
    adminPassword:
      request.adminPassword === undefined ? null : await hashAdminPassword(request.adminPassword),
    hash: pairingCodeHash(code),
    expiresAt: new Date(Date.now() + (request.lifetimeSeconds ?? PAIRING_SECONDS.usual) * 1000).toISOString(),
  };
  await data.store.change((draft) => (draft.pairings = [...openPairings(draft), pairing]));
  return { code, expiresAt: pairing.expiresAt };
}

function openPairings(document: Document): Document['pairings'] {
  return document.pairings.filter(({ expiresAt }) => Date.parse(expiresAt) > Date.now());
}

export function pair(data: DataFolder, code: string): Promise<PairReply> {
  const hash = pairingCodeHash(code);
  return data.store.change((draft) => {
    const pairing = openPairings(draft).find((open) => open.hash === hash);
    if (!pairing) {
      const message = 'That code is wrong, has expired or has been used';
      throw new Refusal(401, 'bad-code', message, 'Check it, or ask for a new one.');
    }
    draft.pairings = openPairings(draft).filter((open) => open !== pairing);
    return addDevice(draft, pairing);
  });
}

export function addDevice(
  draft: Document,
  { account, name, participant, mayEdit, adminPassword }: Grant,
): PairReply {
  const { token, hash } = newToken();
  const number = draft.devices.filter((other) => other.account === account).length + 1;
  const device: Device = {
    id: newId(),
    account,
    name: name || `iPad ${number}`,
    participant,
    mayEdit,
    adminPassword,
    hash,
    pairedAt: new Date().toISOString(),
    lastSyncAt: null,
    revoked: false,
  };
  draft.devices.push(device);
  return { token, device: deviceInfo(accountById(draft, account), device) };
}

export function deviceInfo(
  account: Account,
  { id, name, participant, mayEdit, adminPassword }: Device,
): DeviceInfo {
  return { id, name, account: account.name, participant, mayEdit, adminPassword };
}

/** `which` is an id, or a name that only one paired device has. */
export function revokeDevice(data: DataFolder, account: Account, which: string): Promise<Device> {
  return data.store.change((draft) => {
    const own = draft.devices.filter((device) => device.account === account.id);
    const byId = own.find(({ id }) => id === which);
    const [device, ...others] = byId
      ? [byId]
      : own.filter(({ name, revoked }) => !revoked && nameKey(name) === nameKey(which));
    if (!device) {
      throw new Refusal(
        404,
        'unknown-device',
        `There is no paired device "${which}"`,
        'See `psypad device list`.',
      );
    }
    if (others.length > 0) {
      const hint = `Give its id: ${[device, ...others].map(({ id }) => id).join(' or ')}.`;
      throw new Refusal(409, 'ambiguous-device', `Several devices are called "${which}"`, hint);
    }
    return Object.assign(device, { revoked: true });
  });
}

/** When each device last called. It is saved now and then, so that a device's call never rewrites the store. */
export class Sightings {
  private readonly seen = new Map<string, string>();
  private unsaved = false;

  constructor(private readonly data: DataFolder) {}

  note(device: Device): void {
    this.seen.set(device.id, new Date().toISOString());
    this.unsaved = true;
  }

  listing({ id, name, participant, mayEdit, pairedAt, lastSyncAt, revoked }: Device): DeviceListing {
    return { id, name, participant, mayEdit, pairedAt, lastSyncAt: this.seen.get(id) ?? lastSyncAt, revoked };
  }

  async save(): Promise<void> {
    if (!this.unsaved) return;
    this.unsaved = false;
    await this.data.store.change((draft) => {
      for (const device of draft.devices) device.lastSyncAt = this.seen.get(device.id) ?? device.lastSyncAt;
    });
  }
}
