// A PNG's chunks, checked against the specification (w3.org/TR/png-3) and cut down to those that hold its pixels.
import { crc32 } from 'node:zlib';
import { LIMITS } from '../../../engine/limits.js';
import { BadFileError } from '../sources/source.js';
import { identifyFormat } from './identify.js';

export interface PngHeader {
  width: number;
  height: number;
  bitDepth: number;
  colorType: number;
  bitsPerPixel: number;
  interlaced: boolean;
}

export interface Png extends PngHeader {
  /** The file with only the chunks that hold its pixels, so that no browser manages its colour. */
  bare: Buffer;
  /** The zlib stream of its scanlines. */
  compressed: Buffer;
  /** The types of the chunks that `bare` lacks. */
  dropped: string[];
  /** Those of them that would make a viewer show other colours than an sRGB screen does. */
  recoloring: string[];
  /** The colours in its palette, or null if its pixels are not indices into one. */
  colors: number | null;
}

interface PngChunk {
  type: string;
  whole: Buffer;
  data: Buffer;
}

export const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const PIXEL_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'];
const GREY = 0;
const RGB = 2;
const PALETTE = 3;
const GREY_ALPHA = 4;
const RGB_ALPHA = 6;
const COLOR_TYPES = new Map([
  [GREY, { samples: 1, depths: [1, 2, 4, 8, 16] }],
  [RGB, { samples: 3, depths: [8, 16] }],
  [PALETTE, { samples: 1, depths: [1, 2, 4, 8] }],
  [GREY_ALPHA, { samples: 2, depths: [8, 16] }],
  [RGB_ALPHA, { samples: 4, depths: [8, 16] }],
]);

/**
 * Returns a test of whether a chunk holds these numbers. They are in 100,000ths, which writers round in their own ways.
 */
const hasNumbers =
  (...numbers: number[]) =>
  (data: Buffer) =>
    data.length === 4 * numbers.length &&
    numbers.every((number, at) => Math.abs(data.readUInt32BE(4 * at) - number) <= 10);

/**
 * A test for each kind of colour chunk, of whether it says only that the picture is sRGB, as it is taken to be anyway.
 * ImageMagick writes the first two.
 */
const IS_SRGB = new Map<string, (data: Buffer) => boolean>([
  ['gAMA', hasNumbers(45_455)],
  ['cHRM', hasNumbers(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000)],
  ['iCCP', (data) => /^sRGB( IEC61966-2\.1| built-in)?\0/.test(data.toString('latin1', 0, 20))],
  ['cICP', (data) => data.equals(Buffer.from([1, 13, 0, 1]))],
  ['mDCV', () => false],
  ['cLLI', () => false],
]);

const damaged = (why: string) => new BadFileError('damaged', why);

/** Throws a BadFileError if the file's structure is unsound. Its pixels are not yet inflated. */
export function readPng(file: Buffer): Png {
  const chunks = readChunks(file);
  const header = readHeader(chunks[0]);
  const kept = chunks.filter(({ type }) => PIXEL_CHUNKS.includes(type));
  checkOrder(chunks, kept);
  const colors = checkPalette(header, kept);
  const keptBytes = kept.reduce((bytes, { whole }) => bytes + whole.length, SIGNATURE.length);
  const data = kept.filter(({ type }) => type === 'IDAT').map((chunk) => chunk.data);
  return {
    ...header,
    bare: keptBytes === file.length ? file : Buffer.concat([SIGNATURE, ...kept.map(({ whole }) => whole)]),
    compressed: data.length === 1 && data[0] ? data[0] : Buffer.concat(data),
    dropped: chunks.map(({ type }) => type).filter((type) => !PIXEL_CHUNKS.includes(type)),
    recoloring: [...IS_SRGB]
      .filter(([wanted, isSrgb]) => chunks.some(({ type, data }) => type === wanted && !isSrgb(data)))
      .map(([type]) => type),
    colors,
  };
}

function readChunks(file: Buffer): PngChunk[] {
  if (!SIGNATURE.equals(file.subarray(0, SIGNATURE.length)))
    throw new BadFileError('not-png', identifyFormat(file));
  const chunks: PngChunk[] = [];
  for (let at = SIGNATURE.length; at + 12 <= file.length;) {
    const end = at + 12 + file.readUInt32BE(at);
    const type = file.toString('latin1', at + 4, at + 8);
    if (!/^[A-Za-z]{4}$/.test(type)) throw damaged(`there is no chunk at byte ${at}`);
    if (end > file.length) break;
    if (crc32(file.subarray(at + 4, end - 4)) !== file.readUInt32BE(end - 4)) {
      throw damaged(`its ${type} chunk fails its checksum`);
    }
    if (type === 'CgBI') throw new BadFileError('not-png', "it is in Xcode's own variant of the format");
    if (/^[A-Z]/.test(type) && !PIXEL_CHUNKS.includes(type))
      throw damaged(`it needs an unknown ${type} chunk`);
    chunks.push({ type, whole: file.subarray(at, end), data: file.subarray(at + 8, end - 4) });
    if (type === 'IEND') return chunks;
    at = end;
  }
  throw new BadFileError('truncated');
}

function readHeader(first: PngChunk | undefined): PngHeader {
  if (first?.type !== 'IHDR' || first.data.length !== 13) throw damaged('it has no header');
  const width = first.data.readUInt32BE(0);
  const height = first.data.readUInt32BE(4);
  const [bitDepth = 0, colorType = 0, compression, filtering, interlacing = 0] = first.data.subarray(8);
  const color = COLOR_TYPES.get(colorType);
  if (!color?.depths.includes(bitDepth))
    throw damaged(`no PNG has colour type ${colorType} at ${bitDepth} bits`);
  if (width === 0 || height === 0 || compression !== 0 || filtering !== 0 || interlacing > 1) {
    throw damaged('its header is invalid');
  }
  if (Math.max(width, height) > LIMITS.imageSide)
    throw new BadFileError('image-too-large', `${width}x${height}`);
  return {
    width,
    height,
    bitDepth,
    colorType,
    bitsPerPixel: color.samples * bitDepth,
    interlaced: interlacing === 1,
  };
}

function checkOrder(chunks: readonly PngChunk[], kept: readonly PngChunk[]): void {
  const isData = ({ type }: PngChunk) => type === 'IDAT';
  const dataChunks = kept.filter(isData).length;
  if (dataChunks === 0) throw damaged('it has no pixels');
  const others = kept
    .map(({ type }) => type)
    .filter((type, index, all) => type !== 'IDAT' || all[index - 1] !== type);
  const together = chunks.findLastIndex(isData) - chunks.findIndex(isData) + 1 === dataChunks;
  if (!together || !/^IHDR(PLTE)?(tRNS)?IDATIEND$/.test(others.join('')))
    throw damaged('its chunks are out of order');
}

function checkPalette({ colorType }: PngHeader, kept: readonly PngChunk[]): Png['colors'] {
  const lengthOf = (wanted: string) => kept.find(({ type }) => type === wanted)?.data.length;
  const palette = lengthOf('PLTE');
  const transparency = lengthOf('tRNS');
  const paletteFits =
    palette === undefined
      ? colorType !== PALETTE
      : colorType !== GREY &&
        colorType !== GREY_ALPHA &&
        palette > 0 &&
        palette <= 3 * 256 &&
        palette % 3 === 0;
  if (!paletteFits) throw damaged('its palette is missing or invalid');
  const transparencyFits =
    transparency === undefined ||
    (colorType === GREY && transparency === 2) ||
    (colorType === RGB && transparency === 6) ||
    (colorType === PALETTE && 3 * transparency <= (palette ?? 0));
  if (!transparencyFits) throw damaged('its transparency is invalid');
  return colorType === PALETTE ? (palette ?? 0) / 3 : null;
}
