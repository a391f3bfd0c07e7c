// Names as they are typed, where `*` stands for any characters and `?` for one. Every other character is itself.
import picomatch from 'picomatch';
import { nameKey } from '../engine/names.js';

/** Tells whether what was typed holds a wildcard. */
export function hasWildcard(typed: string): boolean {
  return /[*?]/.test(typed);
}

/** Returns a test of whether the whole of a name fits a pattern. */
export function wildcardMatcher(pattern: string, { ignoreCase = false } = {}): (name: string) => boolean {
  // Brackets, braces, quotes and the like mean something to picomatch, so they are written as character codes.
  const glob = asOneFileName(pattern).replace(
    /[!"$()+[\\\]^{|}]/g,
    (mark) => `\\x${mark.charCodeAt(0).toString(16)}`,
  );
  const isMatch = picomatch.makeRe(glob, { flags: ignoreCase ? 'iu' : 'u', fastpaths: false });
  return (name) => isMatch.test(asOneFileName(name));
}

/** Tells whether a participant's or a test's name fits a pattern. As with any name, letter case doesn't count. */
export function matchesName(pattern: string, name: string): boolean {
  return wildcardMatcher(nameKey(pattern))(nameKey(name));
}

/**
 * picomatch is made for paths, where no wildcard matches a slash, a leading dot or an empty name. A test's name may
 * have any of those, so each side gets a first character, and a slash becomes a code point that no text holds.
 */
function asOneFileName(text: string): string {
  return `_${text.replaceAll('/', '\uffff')}`;
}
