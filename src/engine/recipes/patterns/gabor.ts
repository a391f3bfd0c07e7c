// A Gabor patch: a cosine grating under a round Gaussian envelope, cut off at a square. Its luminance is
//
//     background * (1 + contrast * exp(-(x² + y²) / (2 sigma²)) * cos(2π frequency u + phase))
//
// where x runs right and y runs down from the centre, and u = x cos(orientation) + y sin(orientation). It is sampled
// at the centre of each pixel.
import { atLeastOnePixel, between, definePattern, LUMINANCE_REASONS } from '../pattern.js';
import { angle, frequency, offset, proportion, radians, width } from '../quantities.js';

export const gabor = definePattern({
  parameters: {
    size: { quantity: width, default: '4deg', meaning: 'The side of the square that it is cut off at.' },
    frequency: { quantity: frequency, default: '2', meaning: 'Cycles a degree.' },
    sigma: { quantity: offset, default: '0.7deg', meaning: "The envelope's standard deviation." },
    contrast: { quantity: proportion, default: '0.5', meaning: "At the envelope's peak, from 0 to 1." },
    orientation: { quantity: angle(), default: '0', meaning: 'Degrees clockwise from upright stripes.' },
    phase: {
      quantity: angle({ random: NaN }),
      default: '0',
      meaning: 'Degrees: 0 has a bright stripe at the centre. Or `random`, for each picture.',
    },
  },
  width: ['size', 1],

  limits({ sigma }, { black, white, background: { luminance } }) {
    const down = 1 - black / luminance;
    const up = white / luminance - 1;
    return [
      atLeastOnePixel('size'),
      atLeastOnePixel('sigma'),
      { name: 'frequency', min: 0, max: 0.5, reasons: ['is negative', 'is past half the pixel rate'] },
      // The patch's spectrum has an SD of 1 / (2π sigma). Within two SDs of half the pixel rate, it would alias.
      between(
        'frequency',
        0,
        0.5 - 1 / (Math.PI * sigma),
        'is so near half the pixel rate that it would lose contrast',
      ),
      between('contrast', 0, Infinity, 'is negative'),
      between('contrast', 0, Math.min(down, up), LUMINANCE_REASONS[down < up ? 0 : 1]),
    ];
  },

  frames({ size, frequency, sigma, contrast, orientation, phase }, { background }, random) {
    const shift = Number.isNaN(phase) ? 2 * Math.PI * random.fraction() : radians(phase);
    // The envelope is a product of a part for the column and a part for the row. So is each term of the carrier,
    // since cos(a + b) = cos a cos b - sin a sin b. This works out those parts along one side of the picture.
    const profile = (pixels: number, centre: number, cycles: number, start: number) => {
      const cos = new Float64Array(pixels);
      const sin = new Float64Array(pixels);
      for (let pixel = 0; pixel < pixels; pixel++) {
        const at = pixel + 0.5 - centre;
        const inside = Math.min(1, Math.max(0, size / 2 + 0.5 - Math.abs(at)));
        const envelope = inside * Math.exp(-(at ** 2) / (2 * sigma ** 2));
        cos[pixel] = envelope * Math.cos(2 * Math.PI * cycles * at + start);
        sin[pixel] = envelope * Math.sin(2 * Math.PI * cycles * at + start);
      }
      return { cos, sin };
    };
    return [
      {
        paint({ width, height, light, origin }) {
          const { cos, sin } = profile(width, origin.x, frequency * Math.cos(radians(orientation)), shift);
          const rows = profile(height, origin.y, frequency * Math.sin(radians(orientation)), 0);
          const peak = background.luminance * contrast;
          for (let row = 0; row < height; row++) {
            const rowCos = peak * (rows.cos[row] ?? 0);
            const rowSin = peak * (rows.sin[row] ?? 0);
            for (let column = 0; column < width; column++)
              light[row * width + column] = rowCos * (cos[column] ?? 0) - rowSin * (sin[column] ?? 0);
          }
        },
      },
    ];
  },
});
