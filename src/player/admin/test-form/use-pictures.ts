import { useEffect, useState } from 'preact/hooks';
import type { BundleEntry } from '../../../engine/image-set.js';
import type { Decoded } from '../../device/bundle-calls.js';
import { inWorker } from '../../device/bundle-worker.js';

/** A PNG file in the bundle that has this hash, and the name under which its picture is wanted. */
export interface BundleFile {
  name: string;
  hash: string;
  entry: BundleEntry;
}

export type DecodedPictures = ReadonlyMap<string, Decoded>;

/** Returns these files once they are decoded, and frees them when others are wanted. One that fails is left out. */
export function usePictures(files: readonly BundleFile[]): DecodedPictures {
  const [pictures, setPictures] = useState<DecodedPictures>(new Map());
  useEffect(() => {
    let wanted = true;
    void decodeAll(files).then((decoded) => (wanted ? setPictures(decoded) : free(decoded)));
    return () => void (wanted = false);
  }, [JSON.stringify(files)]);
  useEffect(() => () => free(pictures), [pictures]);
  return pictures;
}

async function decodeAll(files: readonly BundleFile[]): Promise<DecodedPictures> {
  const results = await Promise.allSettled(
    files.map(async ({ name, hash, entry }) => [name, await inWorker('decode', hash, entry)] as const),
  );
  return new Map(results.filter((result) => result.status === 'fulfilled').map(({ value }) => value));
}

function free(pictures: DecodedPictures): void {
  for (const { bitmap } of pictures.values()) bitmap.close();
}
