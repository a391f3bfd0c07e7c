// Logs of three designs, for whatever shows results: a visual field, a contrast sensitivity function, and weeks at home.
import { normalCdf } from '../../src/engine/analysis/fit/sigmoids.js';
import { addDays } from '../../src/engine/calendar.js';
import { answerEvent, event } from '../../src/engine/log/events.js';
import { beginEvent, logLines } from '../../src/engine/log/write.js';
import { randomFrom } from '../../src/engine/random.js';
import { makeImages, makeTest, range } from './engine.js';
import { observer, sit } from './logs.js';

/** A ZEST at each of these places, in degrees, by an observer whose threshold in dB is `sensitivity(x, y)`. */
export function fieldLog(places, sensitivity, keys = {}) {
  const test = makeTest({
    name: 'Field',
    buttons: ['Seen'],
    timing: { stimulus: '200ms', responseWindow: '1500ms' },
    harder: 'higher',
    scale: { unit: 'dB', atZero: 0, step: 1 },
    distance: '33cm',
    conditions: places.map(([x, y]) => ({ name: `${x} ${y}`, at: [`${x}deg`, `${y}deg`] })),
    catchTrials: { blank: '10%', easy: '10%' },
    ...(!keys.staircases && { zest: { min: 0, max: 35, prior: { mean: 22, sd: 10 } } }),
    ...keys,
  });
  return sit(
    test,
    makeImages(range(0, 35), ['1_1.png']),
    (trial) => {
      const threshold = sensitivity(...trial.condition.name.split(' ').map(Number));
      return {
        verdict: trial.catch !== 'blank' && Number(trial.stimulus.level) <= threshold ? 'correct' : 'timeout',
      };
    },
    { id: 'field' },
  ).text;
}

const CONTRAST = { unit: 'contrast', atZero: 0.001, logStep: 0.05 };
const GABORS = { '1 cpd': 20, '2 cpd': 14, '4 cpd': 16, '8 cpd': 28 };

export function contrastLog(procedure = { questPlus: { min: 0, max: 40 } }, sitting = {}) {
  const conditions = Object.keys(GABORS).map((name) => ({ name, images: name }));
  const test = makeTest({ name: 'Contrast', images: '1 cpd', scale: CONTRAST, conditions, ...procedure });
  const sets = Object.fromEntries(conditions.map(({ name }) => [name, makeImages(range(0, 40))]));
  const random = randomFrom(sitting.seed ?? 1);
  const act = ({ condition, stimulus }) => {
    const seen = normalCdf((Number(stimulus.level) - GABORS[condition.name]) / 3);
    return { verdict: random.fraction() < 0.5 + 0.49 * seen ? 'correct' : 'incorrect' };
  };
  return sit(test, sets, act, sitting).text;
}

export const QUESTIONS = [
  { name: 'headache', text: 'Have you had a headache today?', choices: ['No', 'Mild', 'Severe'] },
  { name: 'sleep', text: 'How many hours did you sleep?', range: [0, 14] },
];

export function diaryLog(answers, { startMs = Date.UTC(2025, 2, 3, 20), ...who } = {}, test = diaryTest()) {
  const header = {
    id: `diary-${startMs}`,
    participant: 'p01',
    seed: 1,
    bundle: null,
    version: '0.1.0',
    device: 'iPad',
    timeZone: 'UTC',
    display: null,
    ...who,
  };
  const given = Object.entries(answers).map(([name, answer]) => answerEvent(name, answer));
  return logLines(startMs, [beginEvent(test, header), ...given, event('test_finished'), event('exit_test')]);
}

export function diaryTest(keys = {}) {
  return makeTest({ name: 'Diary', images: undefined, buttons: undefined, questions: QUESTIONS, ...keys });
}

/**
 * One participant's weeks: each eye once a week, and a daily diary. They miss the visits in `missed`, stop after
 * `weeks`, and have a shorter stimulus from the visit `changedAt`.
 */
export function weeklyLogs(
  participant,
  group,
  { start = '2027-01-04', weeks = 12, missed = [], changedAt = 13, level = 15, seed = 1 } = {},
) {
  const [images, random] = [makeImages(range(0, 40)), randomFrom(seed)];
  const keys = {
    scale: { unit: 'logMAR', atZero: -0.3, step: 0.03 },
    zest: { min: 0, max: 40, spread: 2, maxTrials: 25 },
  };
  const sitting = (name, days, visit, hour) => {
    const day = addDays(start, days);
    return {
      participant,
      id: `${participant}-${name}-${day}`,
      visit,
      day,
      startMs: Date.parse(day) + hour * 3_600_000,
    };
  };
  const acuity = ['left', 'right'].flatMap((eye, index) => {
    const tests = ['200ms', '100ms'].map((stimulus) => ({
      ...makeTest({ ...keys, name: `Acuity, ${eye} eye`, timing: { stimulus }, factors: { group, eye } }),
      schedule: { start, everyDays: 7, windowDays: 2, visits: 12 },
    }));
    return range(1, weeks)
      .filter((visit) => !missed.includes(visit))
      .map((visit) => {
        const changed = Number(visit >= changedAt);
        const acts = observer(level + 2 * index + 3 * changed, 2, seed * 100 + 2 * visit + index, 0);
        return sit(tests[changed], images, acts, sitting(eye, 7 * (visit - 1), visit, 9 + index)).text;
      });
  });
  const diary = {
    ...diaryTest({ factors: { group } }),
    schedule: { start, everyDays: 1, windowDays: 1, visits: 84 },
  };
  const entries = range(0, 7 * weeks - 1)
    .filter((days) => !missed.includes(Math.floor(days / 7) + 1))
    .map((days) => {
      const headache = QUESTIONS[0].choices[Math.floor(3 * random.fraction() ** 3)];
      return diaryLog(
        { headache, sleep: 5 + Math.floor(4 * random.fraction()) },
        sitting('diary', days, days + 1, 20),
        diary,
      );
    });
  return [...acuity, ...entries];
}
