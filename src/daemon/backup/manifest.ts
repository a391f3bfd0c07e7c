import * as z from 'zod';
import { FORMAT } from '../store/damage.js';

/** The last file in a backup. */
export const MANIFEST = 'psypad-backup.json';

export const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.string(),
  madeAt: z.string(),
  accounts: z.number(),
  participants: z.number(),
  bundles: z.number(),
  logs: z.number(),
  /** Files that the store names but the data folder lacked. */
  missing: z.array(z.string()),
});

export type Manifest = z.infer<typeof manifestSchema>;
