// The language of the screens. It is the participant's, and before anyone logs in, the last one used on the device.

import { isRightToLeft, phraseIn } from '../engine/phrases.js';
import type { Phrase } from '../engine/phrases.js';
import type { ParticipantWording } from './device/database.js';

let current: ParticipantWording = {};

/** Sets the language and phrases of the screens, and the page's `lang` and `dir` with them. */
export function setWording(wording: ParticipantWording): void {
  current = wording;
  const lang = wording.language ?? 'en';
  Object.assign(document.documentElement, { lang, dir: isRightToLeft(lang) ? 'rtl' : 'ltr' });
}

/** Returns the language, phrases and contact that `setWording` last set. */
export function wording(): ParticipantWording {
  return current;
}

/** Returns a phrase in the current language, with its placeholders filled. */
export function say(...phrase: Phrase): string {
  return phraseIn(current.words ?? {}, ...phrase);
}

/** Returns the locale for dates and numbers: the screens' language, with the device's region if that speaks it. */
export function locale(): string {
  const language = current.language ?? 'en';
  return navigator.language.startsWith(`${language}-`) ? navigator.language : language;
}
