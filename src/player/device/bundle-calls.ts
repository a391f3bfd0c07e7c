// The messages between the page and the bundle worker, which downloads, stores and decodes off the main thread.
import type { BundleEntry, Stimulus } from '../../engine/image-set.js';

export interface Download {
  hash: string;
  name: string;
  bytes: number;
  url: string;
  token: string;
  /** Give up after this long without a byte. */
  patienceMs: number;
}

export type DownloadResult = 'whole' | 'unreachable' | 'damaged' | 'disk-full';

export interface Decoded {
  bitmap: ImageBitmap;
  /** Whether its file has no transparency at all. */
  opaque: boolean;
}

export interface BundleCalls {
  download(download: Download): Promise<DownloadResult>;
  stopDownloads(): Promise<void>;
  framesOf(hash: string, stimulus: Stimulus): Promise<BundleEntry[]>;
  read(hash: string, entry: BundleEntry): Promise<ArrayBuffer>;
  decode(hash: string, entry: BundleEntry): Promise<Decoded>;
}

export interface CallMessage {
  id: number;
  name: keyof BundleCalls;
  args: unknown[];
}

export type ReplyMessage =
  { id: number; result: unknown } | { id: number; error: string } | { received: number };
