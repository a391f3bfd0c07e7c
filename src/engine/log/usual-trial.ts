// Nearly every trial of every log has one shape. Matching all of its lines at once takes a third of the time that
// reading them one by one does. Anything else, however slightly different, is left to the line reader, and a test holds
// the two to the same results.
import type { LogLines } from './lines.js';
import type { LoggedTrial } from './test-log.js';

const TIME = String.raw`\d{10}(?:\.\d{3})?`;
const COUNT = String.raw`(\d{1,8})`;
const DECIMAL = String.raw`(\d{1,9}(?:\.\d{1,17})?)`;
const TIMING = String.raw`\{"onsetMs":${DECIMAL},"askedMs":(?:${DECIMAL}|null),"shownMs":${DECIMAL},"refreshes":${COUNT},"missed":${COUNT}\}`;
const line = (id: string, data: string) => String.raw`\n${TIME}\|${id}\|${data}`;

/** From the data of `next_question` to the last line of the answer. */
const USUAL = new RegExp(
  [
    `${COUNT}(?:/${COUNT})?`,
    `(?:${line('currentStaircase', COUNT)}${line('currentReversal', COUNT)})?`,
    line('presented_image', String.raw`(([^\s/]+)/\S+)`),
    line('presented_buttons', '[^\n]*'),
    `(${line('image_hidden', String.raw`\(null\)`)})?`,
    `(?:${line('stimulus_timing', TIMING)})?`,
    line('reaction_time', `${DECIMAL}ms`),
    line('button_press', String.raw`${COUNT} \(([^\n]*)\)`),
    `(?:${line('answer_(in|)correct', String.raw`\(null\)`)})?`,
    // The last line's time may be the end of the log, so another line must follow.
    `(?=${line('\\w+', '')})`,
  ].join(''),
  'y',
);

/** The trial that starts at this `next_question`, with the cursor moved to its answer; or null, with the cursor unmoved. */
export function readUsualTrial(lines: LogLines): LoggedTrial | null {
  const match = lines.match(USUAL);
  if (!match) return null;
  const [
    whole,
    question,
    total,
    staircase,
    reversals,
    stimulus,
    level,
    hidden,
    onset,
    asked,
    shown,
    refreshes,
    missed,
    reaction,
    button,
    label,
    wrong,
  ] = match;
  const trial: LoggedTrial = {
    line: lines.number,
    atMs: Math.round(lines.seconds * 1000),
    question: Number(question),
    total: total === undefined ? null : Number(total),
    staircase: staircase === undefined ? null : Number(staircase),
    reversalsBefore: reversals === undefined ? null : Number(reversals),
    stimulus: stimulus ?? null,
    level: level ?? null,
    verdict: wrong === undefined ? null : wrong ? 'incorrect' : 'correct',
    button: Number(button),
    label: label ?? null,
    reactionMs: Number(reaction),
    reversal: false,
    reachedLimit: false,
    secondaryImage: null,
    secondaryButton: null,
    timing:
      onset === undefined
        ? null
        : {
            onsetMs: Number(onset),
            askedMs: asked === undefined ? null : Number(asked),
            shownMs: Number(shown),
            refreshes: Number(refreshes),
            missed: Number(missed),
          },
    gapOverrunMs: null,
    face: null,
  };
  const optional = (staircase ? 2 : 0) + (hidden ? 1 : 0) + (onset ? 1 : 0) + (wrong === undefined ? 0 : 1);
  lines.skip(whole.length, 4 + optional);
  return trial;
}
