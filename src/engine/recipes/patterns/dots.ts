// Global motion in a disc. At each step the signal dots are chosen afresh, so that following one tells nothing, and
// the rest go as far in any direction: the "different" rule, with "random walk" noise.
import type { Random } from '../../random.js';
import type { PatternPoint } from '../canvas.js';
import {
  randomAngle,
  randomRadius,
  DotField,
  paintDots,
  mostDotsBetween,
  pointAtBearing,
} from '../dot-field.js';
import { atLeastOnePixel, between, LUMINANCE_REASONS, definePattern } from '../pattern.js';
import type { ParameterValues } from '../pattern.js';
import { bearing, luminance, proportion, radians, whole, width } from '../quantities.js';

interface Dot extends PatternPoint {
  /** Whether it came here by a signal step. */
  signal?: boolean;
}

/** A noise dot that finds this many ways blocked is put down anywhere. */
const MOST_TURNS = 20;

export const dots = definePattern({
  parameters: {
    size: { quantity: width, default: '5deg', meaning: 'The diameter of the disc.' },
    count: { quantity: whole, default: '300', meaning: 'How many dots.' },
    dotSize: { quantity: width, default: '0.05deg', meaning: "A dot's diameter." },
    step: { quantity: width, default: '5arcmin', meaning: 'How far a dot moves from one frame to the next.' },
    frames: { quantity: whole, default: '30', meaning: 'How many frames.' },
    coherence: { quantity: proportion, default: '0.5', meaning: 'The share of dots that step together.' },
    direction: {
      quantity: bearing,
      default: 'right',
      meaning: 'Where they go: `up`, `right`, `down`, `left`, or degrees clockwise from up.',
    },
    luminance: { quantity: luminance, default: 'white', meaning: "The dots' cd/m², or `black` or `white`." },
  },
  width: ['size', 1],
  length: 'frames',

  limits: ({ size, dotSize }, { black, white }) => [
    atLeastOnePixel('dotSize'),
    between('size', 8 * dotSize, Infinity, 'leaves no room for dots'),
    {
      name: 'count',
      min: 1,
      max: mostDotsBetween(dotSize, 0, (size - dotSize) / 2),
      reasons: ['is under 1', 'is too many to keep the dots apart'],
    },
    { name: 'step', min: 0, max: size / 4, reasons: ['is negative', 'is over a quarter of the disc'] },
    between('frames', 2, Infinity, 'is too few to move'),
    between('coherence', 0, 1, 'is not a share of the dots'),
    { name: 'luminance', min: black, max: white, reasons: LUMINANCE_REASONS },
  ],

  frames(values, { background }, random) {
    const field = new DotField(values.dotSize);
    const place = () => field.place((): [Dot] => [anywhere(values, random)])[0];
    let shown = Array.from({ length: Math.round(values.count) }, place);
    const movie = [shown];
    while (movie.length < Math.round(values.frames)) movie.push((shown = stepped(shown, values, random)));
    return movie.map((frame, index) => ({
      paint: (canvas) => paintDots(canvas, frame, values.dotSize, values.luminance - background.luminance),
      count(isLit) {
        const found = frame.filter(isLit);
        return {
          count: [found.length, 1],
          coherence: [found.filter(({ signal }) => signal).length, index === 0 ? 0 : found.length],
          frames: [1, index === 0 ? 1 : 0],
        };
      },
    }));
  },
});

type Motion = ParameterValues<'size' | 'dotSize' | 'step' | 'coherence' | 'direction'>;

function anywhere({ size, dotSize }: Motion, random: Random): PatternPoint {
  return pointAtBearing(randomAngle(random), randomRadius(random, 0, (size - dotSize) / 2));
}

/** Signal dots go first. They keep their distances from each other, so only one that comes round can be blocked. */
function stepped(before: readonly PatternPoint[], motion: Motion, random: Random): Dot[] {
  const field = new DotField(motion.dotSize);
  const signals = Math.round(motion.coherence * before.length);
  const order = random.shuffled(before);
  const moves = order.slice(0, signals).map((dot) => moved(dot, radians(motion.direction), motion));
  const together = [
    ...moves.filter(({ wrapped }) => !wrapped),
    ...moves.filter(({ wrapped }) => wrapped),
  ].map((to) => ({
    ...field.place((tries): [PatternPoint] => [tries === 0 ? to : anywhere(motion, random)])[0],
    signal: true,
  }));
  const walk = (dot: PatternPoint, tries: number) =>
    tries < MOST_TURNS ? moved(dot, randomAngle(random), motion) : anywhere(motion, random);
  return [...together, ...order.slice(signals).flatMap((dot) => field.place((tries) => [walk(dot, tries)]))];
}

/** A dot that leaves the disc comes in at the other end of its chord, which keeps the dots evenly spread. */
function moved(
  { x, y }: PatternPoint,
  angle: number,
  { size, dotSize, step }: Motion,
): PatternPoint & { wrapped: boolean } {
  const ahead = pointAtBearing(angle, 1);
  const [along, across] = [x * ahead.x + y * ahead.y, x * ahead.y - y * ahead.x];
  const halfChord = Math.sqrt(Math.max(1e-9, ((size - dotSize) / 2) ** 2 - across ** 2));
  const end = ((along + step + halfChord) % (2 * halfChord)) - halfChord;
  return { ...pointAtBearing(angle, end - along, { x, y }), wrapped: along + step >= halfChord };
}
