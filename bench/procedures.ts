// The time that the Bayesian procedures take between trials, beside a search that is written out plainly.
import { answer, responseFor, start } from '../src/engine/run/run.js';
import { quantile } from '../src/engine/statistics.js';
import { makeImages, makeTest, range } from '../tests/support/engine.js';
import { chanceOfCurve, curveTest, madeUpCurve } from '../tests/support/model-curves.js';
import { gridTest, hensonChance, madeUpField, PERIMETRY } from '../tests/support/model-fields.js';
import { sitByChance } from '../tests/support/observers.js';
import { plainCsf } from '../tests/support/plain-csf.js';
import { plainQuestPlus } from '../tests/support/plain-quest-plus.js';

const SETTINGS = { min: 0, max: 40, guess: 0.5, spread: [1, 2, 3, 5, 8], lapse: [0, 0.02, 0.04] };
const ANSWERS = [...'CCCCWCCWCWCCCCCCCCCCCCCCCCWCC'].map((letter) => letter === 'C');

const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];

function timed(times, work) {
  const began = performance.now();
  const result = work();
  times.push(performance.now() - began);
  return result;
}

function questPlusRows(scale) {
  const [test, images] = [makeTest({ questPlus: SETTINGS }), makeImages(range(0, 40))];
  const [ours, plains] = [[], []];
  for (let round = 0; round < Math.max(2, 40 * scale); round++) {
    const plain = plainQuestPlus(SETTINGS);
    let [state, level] = [start(test, images, 1), plain.choose()];
    for (const correct of ANSWERS) {
      const response = responseFor(test, state.trial, correct ? 'correct' : 'incorrect');
      state = timed(ours, () => answer(state, response).run);
      level = timed(plains, () => (plain.update(level, correct), plain.choose()));
      if (String(level) !== state.trial.stimulus.level) throw new Error('The two chose different levels.');
    }
  }
  const [ms, plainMs] = [median(ours), median(plains)];
  return [
    {
      measure: 'QUEST+, 41x41x5x3: an update and a choice',
      ours: `${ms.toFixed(3)} ms (${(ms / plainMs).toFixed(2)}x)`,
      peer: `${plainMs.toFixed(3)} ms`,
      target: 'under 1 ms, and 0.2x',
      met: ms < 1 && ms <= plainMs / 5,
    },
  ];
}

/** Returns the time of each update and choice, in so many sittings. `chanceIn(seed)` gives an observer. */
function stepTimes(test, sittings, chanceIn) {
  const images = makeImages(range(0, 40), ['1_1.png']);
  return range(1, sittings).flatMap((sitting) => {
    const { trials, seed } = sitByChance(test, sitting, chanceIn(sitting));
    const times = [];
    let state = start(test, images, seed);
    for (const { verdict } of trials) {
      const response = responseFor(test, state.trial, verdict);
      state = timed(times, () => answer(state, response).run);
    }
    return times;
  });
}

function jointRows(scale) {
  const sittings = Math.max(2, Math.ceil(20 * scale));
  const csf = curveTest(undefined, 8);
  const curveIn = (seed) => chanceOfCurve(madeUpCurve('healthy', seed));
  const plain = plainCsf(csf.procedure);
  const plains = [];
  for (const { condition, level, verdict } of sitByChance(csf, 1, curveIn(1)).trials) {
    const probe = {
      condition: csf.conditions.findIndex(({ name }) => name === condition),
      level: Number(level),
    };
    timed(plains, () => (plain.update(probe, verdict === 'correct'), plain.search()));
  }
  const plainMs = median(plains);

  const fieldIn = (seed) => {
    const field = madeUpField('arcuate', seed);
    return ({ degrees, at }, level) => hensonChance(field(...(degrees ?? [at.x / 36, at.y / 36])), level);
  };
  const places = range(0, 199).map((index) => ({
    name: `place ${index}`,
    at: [`${2 * (index % 20) - 19}deg`, `${2 * Math.floor(index / 20) - 9}deg`],
  }));
  const largest = makeTest({ ...PERIMETRY, conditions: places, field: { min: 0, max: 40, typical: 27 } });
  return [
    ['csf, 8 frequencies and 31 levels', stepTimes(csf, sittings, curveIn)],
    ['field, 24-2', stepTimes(gridTest(), sittings, fieldIn)],
    ['field, 10-2', stepTimes(gridTest(undefined, '10-2'), sittings, fieldIn)],
    ['field, at its limit of 200 places', stepTimes(largest, 2, fieldIn)],
  ].map(([name, times]) => {
    const ms = median(times);
    return {
      measure: `${name}: an update and a choice`,
      ours: `${ms.toFixed(3)} ms (${(ms / plainMs).toFixed(2)}x); 99% under ${quantile(times, 0.99).toFixed(2)}`,
      peer: `a plain csf: ${plainMs.toFixed(3)} ms`,
      target: 'under 2 ms, and 0.2x',
      met: ms < 2 && ms <= plainMs / 5,
    };
  });
}

export async function run(scale) {
  return [...questPlusRows(scale), ...jointRows(scale)];
}
