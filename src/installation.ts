// Facts about this copy of psypad. They are the same whether the code runs from src/ or from dist/.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** Returns the absolute path of a file or folder inside the package, such as `dist/player`. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export const { version: VERSION } = createRequire(import.meta.url)('../package.json') as { version: string };
