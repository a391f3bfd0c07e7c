import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export async function buildPlayer(outdir: string): Promise<void> {
  await mkdir(outdir, { recursive: true });
  await writeFile(join(outdir, 'index.html'), '<!doctype html><title>psypad</title>\n');
}
