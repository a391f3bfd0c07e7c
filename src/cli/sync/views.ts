import { print } from '../views/output.js';

/** Like `report`, for text that has colours. The caller has made users' own text in it inert. */
export function reportPainted(format: string, result: unknown, text: string): void {
  if (format === 'json') print(JSON.stringify(result, null, 2));
  else if (text !== '') print(text);
}

/** Enough of a hash to tell it from others. */
export function shortHash(hash: string): string {
  return hash.slice(0, 8);
}
