// A diary or questionnaire. It has no trials: the player asks its questions on screens of their own.
import type { Question, QuestionSettings } from '../../model/procedure-settings.js';
import type { Steps } from '../steps.js';

/** Null for a test of stimuli. */
export function questionsOf({
  procedure,
}: {
  procedure?: { method: string; questions?: Question[] };
}): Question[] | null {
  return procedure?.questions ?? null;
}

export const questionSteps: Steps<QuestionSettings, null> = {
  begin: () => null,
  done: () => 1,
  choose: () => null,
  update: () => ({ state: null, marks: [] }),
  mayShow: () => false,
  easiest: () => null,
  format: () => 2,
};
