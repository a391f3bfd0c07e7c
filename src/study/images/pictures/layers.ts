// The parts that previews are put together from.
import sharp from 'sharp';
import type { OverlayOptions, Sharp } from 'sharp';
import type { Size } from '../../../engine/model/test.js';
import { readPng } from '../formats/png.js';
import { checkScanlines } from '../formats/scanlines.js';
import type { OpenSet } from '../open-set.js';
import { BadFileError } from '../sources/source.js';

export type Layer = OverlayOptions & { left: number; top: number };

/** Opens a picture as the bundle would hold it, so that no colour profile alters its values. */
export async function openPicture(set: OpenSet, path: string): Promise<Size & { image: Sharp }> {
  try {
    const png = readPng(set.read(path));
    await checkScanlines(png);
    return {
      width: png.width,
      height: png.height,
      image: sharp(png.bare).toColourspace('srgb').ensureAlpha(),
    };
  } catch (error) {
    throw error instanceof BadFileError ? set.refusal(path, error) : error;
  }
}

/** Returns a picture's raw pixels as a layer whose top left corner is at `left` and `top`. */
export async function layerOf(image: Sharp, left: number, top: number): Promise<Layer> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { input: data, raw: { width: info.width, height: info.height, channels: info.channels }, left, top };
}

/** Returns SVG elements as a layer of this size whose top left corner is at `left` and `top`. */
export function svgLayer({ width, height }: Size, body: string, left: number, top: number): Layer {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Helvetica, Arial, sans-serif">${body}</svg>`;
  return { input: Buffer.from(svg), left, top };
}

/** Returns a user's text escaped for an SVG element, with spaces for the characters that XML forbids. */
export function svgText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** Draws layers in order over a background colour, and returns an opaque PNG. */
export function flatten({ width, height }: Size, background: string, layers: Layer[]): Promise<Buffer> {
  return sharp({ create: { width, height, channels: 3, background } })
    .composite(layers)
    .removeAlpha()
    .png()
    .toBuffer();
}
