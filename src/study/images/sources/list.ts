import { statSync } from 'node:fs';
import { layOut } from '../../../engine/checks/set-layout.js';
import type { SetLayout } from '../../../engine/checks/set-layout.js';
import type { Problem } from '../../../engine/problem.js';
import { describeReadError } from '../../read-error.js';
import { listFolder } from './folder.js';
import { UnreadableSetError } from './source.js';
import type { SourceListing, SourceFile } from './source.js';

/**
 * Returns a set's files by their paths in the bundle, or the one problem that stops it being listed. No file is opened.
 */
export async function listSet(path: string, label: string): Promise<SetLayout<SourceFile> | Problem> {
  try {
    const { files, folders, problemPaths } = await listSource(path);
    const layout = layOut(files, folders);
    return { ...layout, problemPaths: [...problemPaths, ...layout.problemPaths] };
  } catch (error) {
    const { code, message, hint } = asUnreadableSetError(error);
    return { severity: 'error', code, path: label, message, hint };
  }
}

async function listSource(path: string): Promise<SourceListing> {
  const stats = statSync(path);
  if (stats.isDirectory()) return listFolder(path);
  if (stats.isFile()) return (await import('./zip.js')).listZip(path);
  throw new UnreadableSetError(
    'not-an-image-set',
    'This is a pipe or a device',
    'Save the zip as a file first.',
  );
}

function asUnreadableSetError(error: unknown): UnreadableSetError {
  if (error instanceof UnreadableSetError) return error;
  const { code, message, hint } = describeReadError('This', error);
  return new UnreadableSetError(code, message, hint);
}
