// Reasons not to trust what a set of readings gives.
import { shortList } from '../words.js';
import { MAX_PIXEL } from './gamma.js';
import type { GammaFit, Reading } from './gamma.js';
import type { ReadingsTable } from './readings.js';

/** Of the range from black to white. */
const POOR_FIT = 0.02;
/** A reading stands out if it is this share from what its neighbours suggest, and that is this share of the range. */
const OUT_OF_LINE = { share: 0.15, ofRange: 0.001 };

/** `remedy` says how to follow the readings in place of a curve that fits poorly. It is null if they are followed. */
export function readingWarnings(
  { worst, black, white }: GammaFit,
  { readings, unmeasured }: Pick<ReadingsTable, 'readings' | 'unmeasured'>,
  remedy: string | null,
): string[] {
  const measured = [...new Set(readings.map(({ pixel }) => pixel))];
  const [lowest, highest] = [Math.min(...measured), Math.max(...measured)];
  const odd = remedy === null ? outOfLine(readings, black, white) : undefined;
  return [
    unmeasured.length > 0 && `There is no reading for pixel value ${shortList(unmeasured)}.`,
    remedy !== null &&
      Math.abs(worst.error) > POOR_FIT * (white - black) &&
      `The reading at ${worst.pixel} is ${Math.abs(worst.error).toFixed(3)} off the curve. Measure it again; if it stands, ${remedy}.`,
    odd !== undefined &&
      `The reading at ${odd.pixel} is ${odd.luminance}, but those beside it suggest ${Number(odd.expected.toPrecision(3))}. Measure all three again: they are followed as they stand.`,
    (lowest > 0 || highest < MAX_PIXEL) &&
      `The readings cover only ${lowest} to ${highest}. Beyond those, the table is extrapolated.`,
  ].filter((doubt) => doubt !== false);
}

/** The reading that is furthest from a power law through its two neighbours, if it stands out. No one gamma need fit. */
function outOfLine(readings: readonly Reading[], fittedBlack: number, white: number) {
  const sorted = readings.toSorted((a, b) => a.pixel - b.pixel);
  const black = sorted[0]?.pixel === 0 ? sorted[0].luminance : fittedBlack;
  const lit = sorted.filter(({ pixel, luminance }) => pixel > 0 && luminance > black);
  // Once for each pixel value, which may have been measured many times.
  const neighbours = Array.from({ length: MAX_PIXEL + 1 }, (_, pixel) => [
    lit.findLast((one) => one.pixel < pixel),
    lit.find((one) => one.pixel > pixel),
  ]);
  const judged = lit.flatMap(({ pixel, luminance }) => {
    const [below, above] = neighbours[pixel] ?? [];
    if (!below || !above) return [];
    const along = Math.log(pixel / below.pixel) / Math.log(above.pixel / below.pixel);
    const expected = black + (below.luminance - black) ** (1 - along) * (above.luminance - black) ** along;
    const share = Math.abs(Math.log((luminance - black) / (expected - black)));
    const matters = Math.abs(luminance - expected) > OUT_OF_LINE.ofRange * (white - black);
    return matters && share > OUT_OF_LINE.share ? { pixel, luminance, expected, share } : [];
  });
  return judged.sort((a, b) => b.share - a.share)[0];
}
