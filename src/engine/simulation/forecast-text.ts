import { figure, percent } from '../analysis/statistics.js';
import { count } from '../words.js';
import type { Accuracy, Forecast, Spread } from './observer.js';

export function forecastText({
  test,
  runs,
  seed,
  observer,
  trials,
  minutes,
  staircases,
  fit,
}: Forecast): string {
  const { threshold, slope, lapse, guess, rtMs } = observer;
  const range = ({ mean, p05, p95 }: Spread, decimals: number) =>
    `${mean.toFixed(1)} on average; 90% of runs take ${p05.toFixed(decimals)} to ${p95.toFixed(decimals)}`;
  const lines = [
    `${test}: ${count(runs, 'run')}, seed ${seed}`,
    `Observer: threshold ${figure(threshold)}, slope (SD) ${figure(slope)}, lapse ${percent(lapse, 1)}, guess ${percent(guess)}, ${rtMs} ms a press`,
    '',
    `Trials:  ${range(trials, 0)}`,
    `Minutes: ${range(minutes, 1)}`,
  ];
  for (const staircase of staircases) {
    const { index, noEstimate, endedAtFloor, endedAtCeiling } = staircase;
    const limits = `${percent(noEstimate, 1)} of runs (floor ${percent(endedAtFloor, 1)}, ceiling ${percent(endedAtCeiling, 1)})`;
    lines.push('', `Staircase ${index}`, ...accuracyLines(staircase), `  A limit ends it in ${limits}`);
  }
  if (fit)
    lines.push(
      '',
      'Fitted threshold',
      ...accuracyLines(fit),
      `  The data support no fit in ${percent(fit.noEstimate, 1)} of runs`,
    );
  return lines.join('\n');
}

function accuracyLines({ target, targetCorrect, mean, bias, sd, correctAtMean }: Accuracy): string[] {
  const where =
    target === null
      ? 'which this observer gives at no one level, so the estimate means nothing'
      : `which this observer gives at level ${figure(target)}`;
  const three = (value: number) => Number(value.toPrecision(3));
  return [
    `  Aims at:  ${percent(targetCorrect, 1)} correct, ${where}`,
    `  Estimate: ${mean === null ? 'none' : `${figure(mean)} on average, where the observer is ${percent(correctAtMean ?? 0, 1)} correct`}`,
    ...(bias === null ? [] : [`  Bias:     ${bias > 0 ? '+' : ''}${three(bias)}`]),
    ...(sd === null ? [] : [`  Spread:   SD ${three(sd)}`]),
  ];
}
