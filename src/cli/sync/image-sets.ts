// Checks, packs and uploads a study's image sets.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { UserError } from '../../engine/problem.js';
import type { BundleReceipt, ImageSetListing } from '../../engine/protocol.js';
import { buildBundle, bundleHash } from '../../study/images/build.js';
import type { BuiltBundle } from '../../study/images/build.js';
import type { NamedPath } from '../../study/list-study.js';
import { withProgress } from '../terminal/progress.js';
import { route } from './client/client.js';
import type { Client } from './client/client.js';

export interface LocalSet extends NamedPath, BuiltBundle {
  /** The file of its bundle, if that was written. */
  bundle: string | null;
}

/** Checks a set and finds its hash. Given a scratch folder, it writes the bundle there in the same pass. */
export async function readSet({ name, path }: NamedPath, scratch: string | null): Promise<LocalSet> {
  const bundle = scratch === null ? null : join(scratch, `${randomUUID()}.zip`);
  const { problems, index } = await withProgress(
    `${bundle ? 'Packing' : 'Checking'} ${path}`,
    (onProgress) => (bundle ? buildBundle(path, bundle, { onProgress }) : bundleHash(path, { onProgress })),
  );
  return { name, path, problems, index, bundle };
}

/**
 * Uploads a set's bundle, and returns its hash and the number of bytes sent. Nothing is sent if the library already has
 * that bundle under any name.
 */
export async function deliverSet(
  client: Client,
  set: LocalSet,
  library: readonly ImageSetListing[],
  scratch: string,
): Promise<{ hash: string; bytesSent: number }> {
  const held = library.find(({ hash }) => hash === set.index?.hash);
  if (held) return { hash: held.hash, bytesSent: 0 };
  const { bundle, index, problems } = set.bundle || !set.index ? set : await readSet(set, scratch);
  if (!bundle || !index)
    throw new UserError(`${set.path} has errors, so it was not sent`, undefined, problems);
  let receipt: Promise<BundleReceipt> | undefined;
  await withProgress(
    `Sending ${set.name}`,
    (onProgress) =>
      new Promise((sent, failed) => {
        receipt = client.upload('POST', route`bundles?label=${set.name}`, bundle, (done, total) =>
          done < total ? onProgress({ done, total }) : sent(null),
        );
        receipt.then(sent, failed);
      }),
  );
  const { hash } = await withProgress(
    `Waiting for the daemon to check ${set.name}`,
    () => receipt as Promise<BundleReceipt>,
  );
  return { hash, bytesSent: index.bytes };
}
