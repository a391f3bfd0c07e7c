// How often `stopped-answering` flags a patient who leaves a perimetry test for 45 seconds, and one who stays.
import { summarize } from '../src/engine/analysis/summary.js';
import { readLogs } from '../src/engine/log/read.js';
import { randomFrom } from '../src/engine/random.js';
import { percent } from '../src/engine/statistics.js';
import { FOUR_TWO, makeImages, makeTest, range } from '../tests/support/engine.js';
import { sit } from '../tests/support/logs.js';
import { gridTest, hensonChance, madeUpField } from '../tests/support/model-fields.js';

const TRIALS_AWAY = 18;
const SPOTS = makeImages(range(0, 40), ['1_1.png']);
const STAIRCASE = { staircases: [FOUR_TWO], estimate: 'lastSeen' };
const ZEST = { zest: { min: 0, max: 40 } };
const FIELD = {
  field: { min: 0, max: 40, typical: 27 },
  distance: '20cm',
  conditions: { grid: '24-2', eye: 'right' },
};

function onGrid(kind) {
  const field = madeUpField(kind, 2);
  return gridTest().conditions.map(({ degrees, blindSpot }) => (blindSpot ? -10 : field(...degrees)));
}

/** Each design has a procedure, the true threshold in dB at each place, and the last trial at which the patient may leave. */
const DESIGNS = {
  '4-2, 5 healthy places': [STAIRCASE, Array(5).fill(28), 12],
  '4-2, 5 damaged places': [STAIRCASE, [26, 20, 12, 4, -5], 12],
  'ZEST, 52 healthy places': [ZEST, Array(52).fill(29), 250],
  'ZEST, 52 places, half damaged': [
    ZEST,
    range(0, 51).map((place) => (place % 2 ? 28 : (place % 30) - 5)),
    250,
  ],
  'field, a healthy 24-2': [FIELD, onGrid('healthy'), 80],
  'field, a 24-2 with an arcuate defect': [FIELD, onGrid('arcuate'), 120],
};

export async function run(scale) {
  const random = randomFrom(1);
  const runs = Math.ceil(400 * scale);
  return Object.entries(DESIGNS).map(([measure, [procedure, thresholds, latest]]) => {
    const config = makeTest({
      harder: 'higher',
      buttons: ['Seen'],
      timing: { stimulus: '200ms', responseWindow: '1.5s' },
      conditions: thresholds.map((_, name) => ({ name })),
      ...procedure,
    });
    const isFlagged = (trialsAway) => {
      const leavesAt = 5 + Math.floor((latest - 4) * random.fraction());
      const act = ({ condition, stimulus }, index) => {
        const isAway = index >= leavesAt && index < leavesAt + trialsAway;
        const sees =
          random.fraction() < hensonChance(thresholds[config.conditions.indexOf(condition)], stimulus.level);
        return { verdict: sees && !isAway ? 'correct' : 'timeout' };
      };
      const [log] = readLogs(sit(config, SPOTS, act, { seed: random.draw() }).text);
      return summarize(log).flags.some(({ code }) => code === 'stopped-answering');
    };
    const share = (trialsAway) =>
      percent(range(1, runs).filter(() => isFlagged(trialsAway)).length / runs, 1);
    return { measure, ours: `leaves: ${share(TRIALS_AWAY)}`, peer: `stays: ${share(0)}` };
  });
}
