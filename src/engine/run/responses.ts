// What a response earns, and what the log says of it.
import { event, jsonEvent, pressEvent } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import { mainPromptOf, scriptOf } from '../model/script.js';
import type { Prompt, Script } from '../model/script.js';
import { scorePresses, timeoutIsAnAnswer } from '../model/task.js';
import type { Test } from '../model/test.js';
import type { Response, Trial, Verdict } from '../model/trial.js';

type PressResponse = Extract<Response, { kind: 'press' }>;

/** Returns the response in which these buttons were pressed, one for each of a script's prompts in order. */
export function responseOf(buttons: readonly number[], reactionMs: number): PressResponse {
  const press = { kind: 'press', button: buttons.at(-1) as number, reactionMs } as const;
  return buttons.length > 1 ? { ...press, secondaryButton: buttons[0] } : press;
}

/** Returns the button by which a response answered one prompt. */
export function buttonFor({ name }: Prompt, response: PressResponse): number | undefined {
  return name === 'main' ? response.button : response.secondaryButton;
}

/** Returns the verdict on a response to the trial that has this script. */
export function judge({ task, prompts }: Script, response: Response): Verdict {
  if (response.kind === 'timeout') return 'timeout';
  return scorePresses(
    task,
    prompts.map((prompt) => ({ expected: prompt.expected, pressed: buttonFor(prompt, response) })),
  );
}

/**
 * Returns a response that earns this verdict. In detection the only way to be wrong is a timeout; but on a blank, that
 * is the way to be right.
 */
export function responseFor(test: Test, trial: Trial, verdict: Verdict, reactionMs = 0): Response {
  const script = scriptOf(test, trial);
  const main = mainPromptOf(script);
  const detects = timeoutIsAnAnswer(script.task);
  const verdictOfSilence = main.expected === null ? 'correct' : 'incorrect';
  if (verdict === 'timeout' || (detects && verdict === verdictOfSilence)) return { kind: 'timeout' };
  const buttons = script.prompts.map((prompt) => {
    const right = prompt.expected ?? 1;
    const mistaken = prompt === main ? verdict === 'incorrect' && !detects : verdict === 'ignored';
    if (!mistaken) return right;
    return right === 1 ? 2 : 1;
  });
  return responseOf(buttons, reactionMs);
}

/** Returns the lines that end a trial. A reaction time is logged only if no other prompt came before the main one. */
export function responseEvents(script: Script, response: Response, verdict: Verdict): LogEvent[] {
  if (response.kind === 'timeout') return [event('response_window_timeout')];
  return [
    ...(script.prompts.length > 1 ? [] : [event('reaction_time', `${response.reactionMs.toFixed(2)}ms`)]),
    ...(response.touch ? [jsonEvent('touch', response.touch)] : []),
    pressEvent(mainPromptOf(script), response.button),
    ...(verdict === 'correct' || verdict === 'incorrect' ? [event(`answer_${verdict}`)] : []),
  ];
}
