// One moment of a trial, laid out by the same rules as the player's.
import { centre, labelSize, placeButton } from '../../../engine/model/layout.js';
import type { Button, ButtonLook, Offset, Size, Test } from '../../../engine/model/test.js';
import type { OpenSet } from '../open-set.js';
import { flatten, layerOf, openPicture, svgLayer, svgText } from './layers.js';
import type { Layer } from './layers.js';

/** While the stimulus shows; at the secondary task's question; and waiting for the answer once the stimulus is gone. */
export type Moment = 'stimulus' | 'secondary' | 'answer';

export interface Scene {
  test: Test;
  set: OpenSet;
  moment: Moment;
  /** Each still or movie frame to show, by its path in a set's bundle, and its place. */
  stimuli: { set: OpenSet; frame: string; at?: Offset }[];
  /** In device pixels. */
  screen: Size;
  pixelRatio: number;
}

const EXIT_MARK = '×';
const CORNER_POINTS = 6;
const LETTER_EMS = 0.53;

/** A PNG of the whole screen, in which one pixel of a stimulus is one pixel. */
export async function drawScreen(scene: Scene): Promise<Buffer> {
  const { test, set, moment, stimuli, screen } = scene;
  const pictures: Scene['stimuli'] = [
    ...(set.catalogue.top.has('background.png') ? [{ set, frame: 'background.png' }] : []),
    ...(moment === 'stimulus' ? stimuli : []),
    ...(moment === 'stimulus' && test.secondary ? [{ set, frame: 'secondaryImage1.png' }] : []),
  ];
  const [stem, buttons] = buttonsAt(test, moment);
  const layers = await Promise.all([
    ...pictures.map((picture) => placed(picture, screen)),
    ...buttons.map((button, index) => drawButton(scene, button, button.text, `${stem}${index + 1}.png`)),
    ...(test.exitButton ? [drawButton(scene, test.exitButton, EXIT_MARK)] : []),
  ]);
  return flatten(
    screen,
    test.background,
    layers.filter((layer) => layer !== null),
  );
}

function buttonsAt({ buttons, secondary }: Test, moment: Moment): [pictureStem: string, Button[]] {
  if (moment === 'secondary') return ['secondaryButton', secondary?.buttons ?? []];
  return ['button', moment === 'stimulus' && secondary ? [] : buttons];
}

/** Null if none of it is on the screen. */
async function placed({ set, frame, at }: Scene['stimuli'][number], screen: Size): Promise<Layer | null> {
  const picture = await openPicture(set, frame);
  const corner = centre(picture, screen, at);
  const [left, top] = [Math.max(0, corner.left), Math.max(0, corner.top)];
  const width = Math.min(corner.left + picture.width, screen.width) - left;
  const height = Math.min(corner.top + picture.height, screen.height) - top;
  if (width <= 0 || height <= 0) return null;
  return layerOf(
    picture.image.extract({ left: left - corner.left, top: top - corner.top, width, height }),
    left,
    top,
  );
}

async function drawButton(
  { set, screen, pixelRatio }: Scene,
  look: ButtonLook,
  text: string,
  picture = '',
): Promise<Layer> {
  const pixels = (points: number) => Math.round(points * pixelRatio);
  const { left, top } = placeButton(look, {
    width: screen.width / pixelRatio,
    height: screen.height / pixelRatio,
  });
  const fitted = (points: number, room: number) => Math.min(Math.max(1, pixels(points)), room);
  const size = { width: fitted(look.width, screen.width), height: fitted(look.height, screen.height) };
  if (set.catalogue.top.has(picture)) {
    const { image } = await openPicture(set, picture);
    return layerOf(
      image.resize({ ...size, fit: 'contain', background: '#00000000' }),
      pixels(left),
      pixels(top),
    );
  }
  const { lines, points } =
    text === EXIT_MARK ? { lines: [text], points: 0.8 * look.height } : fitLabel(text, look);
  const font = Math.min(pixels(points), size.height);
  const baseline = (line: number) => size.height / 2 + font * (0.35 + 1.15 * (line - (lines.length - 1) / 2));
  const body = [
    `<rect width="100%" height="100%" rx="${pixels(CORNER_POINTS)}" fill="${look.background}"/>`,
    ...lines.map(
      (line, index) =>
        `<text x="50%" y="${baseline(index)}" text-anchor="middle" font-size="${font}" fill="${look.color}">${svgText(line)}</text>`,
    ),
  ];
  return svgLayer(size, body.join(''), pixels(left), pixels(top));
}

/** The player measures a label in its own font. Here every letter is taken to be of average width. */
function fitLabel(label: string, button: Size): { lines: string[]; points: number } {
  const points = labelSize(button, LETTER_EMS * label.length);
  const letters = Math.max(1, Math.floor(button.width / (LETTER_EMS * points)));
  const line = new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S+`, 'g');
  return { lines: label.match(line) ?? [], points };
}
