// The device's housekeeping: it sends logs and refreshes participants by itself, but never while a test runs.
import type { DeviceInfo } from '../../engine/protocol.js';
import { dropUnusedBundles } from './bundles.js';
import { callDaemon, updateLink } from './daemon.js';
import { readSetting } from './database.js';
import type { Link } from './database.js';
import { closeSittings } from './journal.js';
import { countUnsent, sendLogs } from './outbox.js';
import { refreshParticipants } from './participants.js';

export interface SyncStatus {
  link: Link | undefined;
  unsent: number;
  /** How the latest attempt to reach the daemon went. */
  contact: 'trying' | 'reached' | 'failed';
}

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
const IDLE_MS = 5 * 60_000;

export class Sync {
  status: SyncStatus = { link: undefined, unsent: 0, contact: 'trying' };
  private round: AbortController | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private retryMs = FIRST_RETRY_MS;
  private held = false;

  constructor(private readonly onChange: (status: SyncStatus) => void) {
    const wake = () => {
      if (!document.hidden) void this.now();
    };
    addEventListener('online', wake);
    document.addEventListener('visibilitychange', wake);
  }

  /** Starts a round, in place of any under way. Resolves once `status` tells what is on the device. */
  async now(): Promise<void> {
    if (this.held) return;
    this.stop();
    const { signal } = (this.round = new AbortController());
    await closeSittings();
    await this.publish('trying', signal);
    void this.run(signal);
  }

  /** Keeps the network and the disk quiet while `work` runs. */
  async holdDuring<T>(work: () => Promise<T>): Promise<T> {
    this.held = true;
    this.stop();
    try {
      return await work();
    } finally {
      this.held = false;
      await this.now();
    }
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.round?.abort();
  }

  private async run(signal: AbortSignal): Promise<void> {
    const { link } = this.status;
    if (!link) return;
    const succeeds = (work: Promise<unknown>) =>
      work.then(
        () => true,
        () => false,
      );
    // A preview's daemon is thrown away, and must never be handed a real log.
    const sent = link.preview || (await succeeds(sendLogs('unsent', signal)));
    await this.publish(sent ? 'trying' : 'failed', signal);
    const refreshed = await succeeds(this.refresh(link, signal));
    await this.publish(sent && refreshed ? 'reached' : 'failed', signal);
    if (signal.aborted) return;
    this.timer = setTimeout(() => void this.now(), sent && refreshed ? IDLE_MS : this.retryMs);
    this.retryMs = sent && refreshed ? FIRST_RETRY_MS : Math.min(this.retryMs * 2, LONGEST_RETRY_MS);
  }

  private async refresh(link: Link, signal: AbortSignal): Promise<void> {
    await updateLink(link, { device: await callDaemon<DeviceInfo>('device', { signal }) });
    await refreshParticipants(signal);
    await dropUnusedBundles();
  }

  private async publish(contact: SyncStatus['contact'], signal: AbortSignal): Promise<void> {
    const [link, unsent] = await Promise.all([readSetting('link'), countUnsent()]);
    if (signal.aborted) return;
    // A retry doesn't take back "failed" until it has something better to say.
    const failing = contact === 'trying' && this.status.contact === 'failed' && unsent > 0;
    this.onChange((this.status = { link, unsent, contact: failing ? 'failed' : contact }));
  }
}
