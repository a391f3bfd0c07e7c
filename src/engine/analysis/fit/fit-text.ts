import { figure, percent, rounded } from '../../statistics.js';
import type { Fit, FitResult } from './fit.js';

/**
 * Formats a fit's threshold and interval, to the decimal place that gives the interval's length two digits. Further
 * places would claim a precision that isn't there.
 */
export function fitFigures({ threshold, ci95: [low, high] }: Fit): { threshold: string; interval: string } {
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(high - low)), 0), 10);
  const text = (level: number) => rounded(level, decimals).toFixed(decimals);
  return { threshold: text(threshold), interval: `${text(low)} to ${text(high)}` };
}

/** Returns the words that follow an interval which was cut at an end of the levels tested. They are empty if it was not. */
export function cutIntervalText({ nearLimit }: Fit): string {
  return nearLimit ? `, cut at the ${nearLimit === 'floor' ? 'hardest' : 'easiest'} level tested` : '';
}

/** Formats a fitted threshold in levels, with its interval: `12.3 (95% interval 11.1 to 13.6)`. */
export function fittedThresholdText(fit: Fit): string {
  const { threshold, interval } = fitFigures(fit);
  return `${threshold} (95% interval ${interval}${cutIntervalText(fit)})`;
}

/** Describes a fitted function by its curve, width, lapse rate and guess rate. */
export function functionText({ curve, width, lapse, guess }: Fit): string {
  const widthText = width === null ? 'unknown' : figure(Number(width.toPrecision(3)));
  return `${curve}, width ${widthText}, lapse ${percent(lapse, 1)}, guess ${percent(guess)}`;
}

/** Returns the lines of a summary that describe a fit, or the one line that says why there is none. */
export function fitLines({ fit, noFit }: FitResult): string[] {
  return fit
    ? [`Fit: threshold ${fittedThresholdText(fit)}`, `Function: ${functionText(fit)}`]
    : [`Fit: none, as ${noFit.message}`];
}
