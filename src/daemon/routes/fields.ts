import * as z from 'zod';

/** A name or a remark that someone typed, on one line. */
export const shortText = z
  .string()
  .max(200)
  .regex(/^\P{Cc}*$/u, 'It must be one line of text.');
