// What a response earns, and what the log says of it.
import type { Test } from '../model/test.js';
import { correctButton } from '../image-set.js';
import { event, pressEvent } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import type { Response, Trial, Verdict } from '../model/trial.js';

/** From the stimulus's offset to the secondary task's buttons. */
export const SECONDARY_DELAY_MS = 500;

export function judge(test: Test, trial: Trial, response: Response): Verdict {
  if (response.kind === 'timeout') return 'timeout';
  if (trial.secondaryImage !== null && response.secondaryButton !== trial.secondaryImage) return 'ignored';
  if (trial.catch === 'blank') return 'incorrect';
  return test.buttons.length === 1 || response.button === correctButton(trial.stimulus.name)
    ? 'correct'
    : 'incorrect';
}

/**
 * A response that earns this verdict. With one button, the only way to be wrong is a timeout; but on a blank, that is
 * the way to be right.
 */
export function responseFor(test: Test, trial: Trial, verdict: Verdict, reactionMs = 0): Response {
  const oneButton = test.buttons.length === 1;
  const unanswered = trial.catch === 'blank' ? 'correct' : 'incorrect';
  if (verdict === 'timeout' || (oneButton && verdict === unanswered)) return { kind: 'timeout' };
  const right = oneButton ? 1 : correctButton(trial.stimulus.name);
  const another = (button: number) => (button === 1 ? 2 : 1);
  const button = verdict === 'incorrect' && !oneButton ? another(right) : right;
  const press = { kind: 'press', button, reactionMs } as const;
  if (trial.secondaryImage === null) return press;
  return {
    ...press,
    secondaryButton: verdict === 'ignored' ? another(trial.secondaryImage) : trial.secondaryImage,
  };
}

export function responseEvents(test: Test, response: Response, verdict: Verdict): LogEvent[] {
  if (response.kind === 'timeout') return [event('response_window_timeout')];
  return [
    ...(test.secondary ? [] : [event('reaction_time', `${response.reactionMs.toFixed(2)}ms`)]),
    pressEvent('button_press', test.buttons, response.button),
    ...(verdict === 'correct' || verdict === 'incorrect' ? [event(`answer_${verdict}`)] : []),
  ];
}
