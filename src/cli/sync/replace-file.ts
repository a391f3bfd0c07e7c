import { randomUUID } from 'node:crypto';
import { mkdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** The file holds all of its old text or all of the new, whenever this is interrupted. A link stays a link. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const partial = join(dirname(target), `.psypad-${randomUUID()}.partial`);
  await mkdir(dirname(target), { recursive: true });
  try {
    await writeFile(partial, text);
    await rename(partial, target);
  } catch (error) {
    await rm(partial, { force: true });
    throw error instanceof Error ? Object.assign(error, { path }) : error;
  }
}
