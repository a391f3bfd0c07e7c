// The quick CSF written out plainly, with no bins: every stimulus is weighed against every curve.
import { phi } from '../../src/engine/procedures/bayesian/grid.js';
import { csfModel } from '../../src/engine/procedures/csf/model.js';
import { sum } from '../../src/engine/statistics.js';
import { range } from './engine.js';
import { parabola } from './model-curves.js';

const entropy = (p) => -p * Math.log(p) - (1 - p) * Math.log(1 - p);

/**
 * Each of the model's curves may depart at each frequency by one of the `departures`, which are [size, chance]. With the
 * default, this is the method of the paper. Its tables are made once, so that only the search is left to time.
 */
export function plainCsf(settings, departures = [[0, 1]]) {
  const { min, max, guess, lapse, spread, frequencies, contrast } = settings;
  const curves = csfModel(settings).curves.map(({ gain, peakFrequency, bandwidth, truncation }) =>
    parabola(Math.log10(gain), Math.log10(peakFrequency), bandwidth, truncation),
  );
  const cells = curves.length * departures.length;
  const thresholds = frequencies.map((frequency) =>
    Float64Array.from(
      curves.flatMap((curve) =>
        departures.map(
          ([size]) => (-curve(frequency) - size - Math.log10(contrast.atZero)) / contrast.logStep,
        ),
      ),
    ),
  );
  const stimuli = thresholds.flatMap((own, condition) =>
    range(min, max).map((level) => {
      const chances = own.map((threshold) => guess + (1 - guess - lapse) * phi((level - threshold) / spread));
      return { condition, level, chances, entropies: chances.map(entropy) };
    }),
  );
  // For each frequency, the chance of each departure from each curve, and of that frequency's answers with it.
  const likelihoods = frequencies.map(() =>
    Float64Array.from({ length: cells }, (_, cell) => departures[cell % departures.length][1]),
  );

  function posteriors() {
    const ofCurves = likelihoods.map((own) => {
      const totals = new Float64Array(curves.length);
      for (let cell = 0; cell < cells; cell++) totals[Math.floor(cell / departures.length)] += own[cell];
      return totals;
    });
    const weights = ofCurves.reduce((product, own) => product.map((weight, curve) => weight * own[curve]));
    const total = sum(weights);
    return likelihoods.map((own, condition) =>
      own.map((share, cell) => {
        const curve = Math.floor(cell / departures.length);
        return ((weights[curve] / total) * share) / ofCurves[condition][curve];
      }),
    );
  }

  return {
    update({ condition, level }, correct) {
      const { chances } = stimuli.find((one) => one.condition === condition && one.level === level);
      likelihoods[condition] = likelihoods[condition].map(
        (share, cell) => share * (correct ? chances[cell] : 1 - chances[cell]),
      );
    },
    /** Returns every stimulus, with what its answer is expected to teach. */
    search() {
      const all = posteriors();
      return stimuli.map(({ condition, level, chances, entropies }) => {
        const posterior = all[condition];
        let correct = 0;
        let noise = 0;
        for (let cell = 0; cell < cells; cell++) {
          correct += posterior[cell] * chances[cell];
          noise += posterior[cell] * entropies[cell];
        }
        return { condition, level, information: entropy(correct) - noise };
      });
    },
    means: () =>
      posteriors().map((posterior, condition) =>
        sum(
          posterior.map((share, cell) => share * Math.min(Math.max(thresholds[condition][cell], min), max)),
        ),
      ),
  };
}
