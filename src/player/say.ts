// The language of the screens. It is the participant's, and before anyone logs in, the last one used on the device.

import { isRightToLeft, phraseIn } from '../engine/phrases.js';
import type { Phrase } from '../engine/phrases.js';
import type { ParticipantWording } from './device/database.js';

let current: ParticipantWording = {};

export function setWording(wording: ParticipantWording): void {
  current = wording;
  const lang = wording.language ?? 'en';
  Object.assign(document.documentElement, { lang, dir: isRightToLeft(lang) ? 'rtl' : 'ltr' });
}

export function wording(): ParticipantWording {
  return current;
}

export function say(...phrase: Phrase): string {
  return phraseIn(current.words ?? {}, ...phrase);
}

/** For dates and numbers: the device's own region, if it speaks the screens' language. */
export function locale(): string {
  const language = current.language ?? 'en';
  return navigator.language.startsWith(`${language}-`) ? navigator.language : language;
}
