// Nearly every trial of every log has one shape. Matching all of its lines at once takes a third of the time that
// reading them one by one does. Anything else, however slightly different, is left to the line reader, and a test holds
// the two to the same results.
import type { LogLines } from './lines.js';
import type { LoggedTrial } from './test-log.js';

// Spelt out, because V8 runs `\d{10}` as a counted loop.
const TIME = String.raw`\d\d\d\d\d\d\d\d\d\d(?:\.\d\d\d)?`;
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
    question: decimal(question),
    total: total === undefined ? null : decimal(total),
    staircase: staircase === undefined ? null : decimal(staircase),
    reversalsBefore: reversals === undefined ? null : decimal(reversals),
    stimulus: stimulus ?? null,
    level: level ?? null,
    verdict: wrong === undefined ? null : wrong ? 'incorrect' : 'correct',
    button: decimal(button),
    label: label ?? null,
    reactionMs: decimal(reaction),
    reversal: false,
    reachedLimit: false,
    secondaryImage: null,
    secondaryButton: null,
    timing:
      onset === undefined
        ? null
        : {
            onsetMs: decimal(onset),
            askedMs: asked === undefined ? null : decimal(asked),
            shownMs: decimal(shown),
            refreshes: decimal(refreshes),
            missed: decimal(missed),
          },
    gapOverrunMs: null,
    face: null,
  };
  const optional = (staircase ? 2 : 0) + (hidden ? 1 : 0) + (onset ? 1 : 0) + (wrong === undefined ? 0 : 1);
  lines.skip(whole.length, 4 + optional);
  return trial;
}

/** What `Number` gives for digits and a point, but sooner. Up to 15 digits, the one division rounds in the same way. */
function decimal(text = ''): number {
  if (text.length > 15) return Number(text);
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0) scale = 1;
    else {
      digits = digits * 10 + digit;
      scale *= 10;
    }
  }
  return scale === 0 ? digits : digits / scale;
}
