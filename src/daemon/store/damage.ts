import type * as z from 'zod';
import { messageOf, UserError } from '../../engine/problem.js';
import { codeOf } from './durable.js';

/** The version of the data folder, written in each of its JSON files. */
export const FORMAT = 1;

/** Tells whether an error means that the disk is full, or that a quota or a limit on file size has been reached. */
export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(error));
}

/** Returns the error for a damaged file in the data folder. `how` says what is wrong with it. */
export function damaged(path: string, how: string): UserError {
  return new UserError(
    `${path} is damaged: ${how}`,
    'It has been left as it is. Repair it, or make a new data folder from a backup with `psypad restore`.',
  );
}

/** Parses a JSON file of the data folder. It throws a `UserError` if the file is damaged or is from a later psypad. */
export function parseStored<Shape>(text: string, shape: z.ZodType<Shape>, path: string): Shape {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    // The parser's message may quote the file, which holds secrets.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    throw damaged(path, `it is not valid JSON${position ? ` at character ${position}` : ''}`);
  }
  const format = typeof json === 'object' && json !== null && 'format' in json ? json.format : null;
  if (typeof format === 'number' && format > FORMAT) {
    throw new UserError(
      `${path} was written by a newer psypad: its format is ${format}, and this one reads ${FORMAT}`,
      'It has been left as it is. Upgrade psypad.',
    );
  }
  const parsed = shape.safeParse(json);
  if (parsed.success) return parsed.data;
  throw damaged(
    path,
    `${parsed.error.issues[0]?.path.join('.') || 'its content'} is missing or has the wrong form`,
  );
}
