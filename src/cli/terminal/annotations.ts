import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Problem } from '../../engine/problem.js';
import { withoutControlCodes } from './output.js';

const escapeText = (text: string) => withoutControlCodes(text).replace(/[%\n]/g, encodeURIComponent);
const escapeProperty = (text: string) => escapeText(text).replace(/[:,]/g, encodeURIComponent);

/** Returns a problem as a GitHub Actions workflow command, which shows it beside its line in a pull request. */
export function githubAnnotation({ severity, code, path, line, column, message, hint }: Problem): string {
  // GitHub wants paths from the top of the repository, whichever folder the step runs in.
  const inRepository = relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(path));
  const file = (
    isAbsolute(inRepository) || inRepository.startsWith('..') ? path : inRepository || '.'
  ).replaceAll(sep, '/');
  const properties = Object.entries({ file, line, col: column, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
  return `::${severity} ${properties.join(',')}::${escapeText(hint ? `${message}\n${hint}` : message)}`;
}
