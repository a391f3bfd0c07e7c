// The text of a participant file, a study file or a recipe, however it was saved.
import { yamlTooLarge } from '../engine/config/source.js';
import { decodeText } from '../engine/decode-text.js';
import { LIMITS } from '../engine/limits.js';
import type { Problem } from '../engine/problem.js';
import { readUpTo } from './read-up-to.js';

export interface YamlFile {
  /** It has no byte-order mark, and its lines end in "\n". It is null if `problems` has an error. */
  text: string | null;
  problems: Problem[];
}

/** Returns a YAML file's text, with any problem of its size or encoding. A missing file throws. */
export async function readYamlFile(path: string): Promise<YamlFile> {
  const bytes = await readUpTo(path, LIMITS.participantFileBytes);
  if (!bytes) return { text: null, problems: [yamlTooLarge(path)] };
  const { text, encoding } = decodeWholeFile(bytes);
  if (text.includes('\0') || text.startsWith('{\\rtf')) {
    const message = 'This is not plain text';
    const hint = 'The file must be YAML. Save it as plain text.';
    return { text: null, problems: [{ severity: 'error', code: 'not-text', path, message, hint }] };
  }
  return { text, problems: encoding === 'windows-1252' ? [guessedEncodingWarning(path, text)] : [] };
}

/**
 * Decodes a file that is known to be complete. `decodeText` allows for a log that was cut short in mid-character, but
 * here such a last byte is a Windows-1252 letter, as in "Zoë".
 */
export function decodeWholeFile(bytes: Buffer): ReturnType<typeof decodeText> {
  const decoded = decodeText(bytes);
  const cutShort = decoded.encoding === 'utf-8' && decoded.text.endsWith('\ufffd');
  return cutShort ? decodeText(Buffer.concat([bytes, Buffer.from('\n')])) : decoded;
}

function guessedEncodingWarning(path: string, text: string): Problem {
  const lines = text.split('\n');
  const index = lines.findIndex((line) => /\P{ASCII}/u.test(line));
  return {
    severity: 'warning',
    code: 'not-utf-8',
    path,
    line: index + 1,
    message: `This file is not UTF-8, so it was read as Windows-1252: ${lines[index]?.trim().slice(0, 60) ?? ''}`,
    hint: 'Save it as UTF-8, so that its letters are certain.',
  };
}
