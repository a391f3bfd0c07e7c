// The keys that choose a participant's words: `language`, and the study's `words`.
import * as z from 'zod';
import { mapping } from '../keys/shapes.js';
import { refuser, value } from '../keys/values.js';
import type { Refuse } from '../keys/values.js';
import { PHRASES, PLACEHOLDER } from '../phrases.js';
import { closest } from '../words.js';

/** Phrases by language, and then by key. */
export type Words = Record<string, Record<string, string>>;

const LANGUAGE_HINT = 'Write a language code, such as en, fr, ar or pt-BR.';

/** The standard spelling of a language code (`pt_br` is `pt-BR`), or null if it is not one. */
function languageCode(typed: string): string | null {
  const code = typed.trim().replaceAll('_', '-');
  if (!/^[a-z]{2,3}(-[a-z\d]{2,8}){0,3}$/i.test(code)) return null;
  try {
    return new Intl.Locale(code).toString();
  } catch {
    return null;
  }
}

export const language = value(
  { type: 'string', pattern: '^[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*$' },
  (typed, refuse) => languageCode(typed) ?? refuse('bad-language', `is "${typed}"`, LANGUAGE_HINT),
);

function placeholdersOf(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([whole]) => whole);
}

function readPhrase(typed: string, english: string, refuse: Refuse): string {
  const known = placeholdersOf(english);
  const unknown = placeholdersOf(typed).find((placeholder) => !known.includes(placeholder));
  if (unknown === undefined) return typed.normalize('NFC');
  const meant = closest(unknown, known);
  const choices =
    known.length > 0 ? `It may hold ${known.join(' and ')}.` : 'It has none: remove the braces.';
  const hint = meant ? `Did you mean ${meant}?` : choices;
  return refuse('unknown-placeholder', `has ${unknown}, which is not one of its placeholders`, hint);
}

const phrases = mapping(
  Object.fromEntries(
    Object.entries(PHRASES).map(([key, english]) => [
      key,
      value({ type: ['string', 'number', 'boolean'] }, (typed, refuse) => readPhrase(typed, english, refuse))
        .optional()
        .describe(english),
    ]),
  ),
);

export const words = z.record(z.string(), phrases).transform((byLanguage, context): Words => {
  const read: Words = {};
  for (const [typed, given] of Object.entries(byLanguage)) {
    const code = languageCode(typed);
    const refuse = refuser(context, typed);
    if (code === null) refuse('bad-language', 'is not a language code', LANGUAGE_HINT);
    else if (code in read)
      refuse('repeated-language', `is ${code} again`, 'Put its phrases under one of them.');
    else read[code] = given as Record<string, string>;
  }
  return read;
});

/** Returns the study's phrases for a language, or undefined if it has none. Those of `pt-BR` override those of `pt`. */
export function wordsIn(study: Words | undefined, code = 'en'): Record<string, string> | undefined {
  const parts = code.split('-');
  const found = parts.flatMap((_, index) =>
    Object.entries(study?.[parts.slice(0, index + 1).join('-')] ?? {}),
  );
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}
