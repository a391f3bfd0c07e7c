// What several routes read from a request.
import * as z from 'zod';
import { parseOrRefuse } from '../http/body.js';
import type { RouteCall } from '../http/route.js';
import type { Caller } from '../rules/callers.js';

/** A name or a remark that someone typed, on one line. */
export const shortText = z
  .string()
  .max(200)
  .regex(/^\P{Cc}*$/u, 'It must be one line of text.');

const formatQuery = z.object({ format: z.coerce.number().int().min(1).default(1) });

/** Returns the newest settings format that the caller's player knows, and records it for a paired device. */
export function playerFormat({ query, deviceActivity, caller }: RouteCall & { caller?: Caller }): number {
  const { format } = parseOrRefuse({ format: query('format') }, formatQuery);
  if (caller?.device) deviceActivity.noteFormat(caller.device, format);
  return format;
}
