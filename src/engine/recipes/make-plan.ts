// From a recipe and its display to a plan, or to the reasons that it can't be drawn. Nothing is ever clipped.
import { lookUp } from '../calibration/lookup.js';
import type { Luminances } from '../calibration/lookup.js';
import type { Display } from '../config/display.js';
import { DEFAULT_SCREEN } from '../model/layout.js';
import type { Size } from '../model/test.js';
import { DEFAULT_PPI } from '../geometry.js';
import { LIMITS } from '../limits.js';
import { errorAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import { valueAt } from '../scale.js';
import { byteSize } from '../words.js';
import {
  isAngle,
  levelProblems,
  missingDistanceProblems,
  fileCountProblems,
  identicalAnswerProblems,
} from './check-recipe.js';
import { firstOutOfRange, outOfRangeProblem } from './out-of-range.js';
import type { OutOfRangeParameter } from './out-of-range.js';
import type { FixationMark } from './fixation.js';
import type { Recipe, WrittenValue } from './keys.js';
import { amountOf, followsLevel, stimulusSpecsOf, resolveParameter, valuesOf } from './stimulus-specs.js';
import type { ParameterSpec, StimulusSpec } from './stimulus-specs.js';
import { atLeastOnePixel, between, LUMINANCE_REASONS } from './pattern.js';
import type { ParameterLimit, ParameterValues } from './pattern.js';
import { PATTERNS } from './patterns.js';
import { countFilesAndPixels, frameCountOf } from './plan.js';
import type { StimulusGroup, DrawingPlan, PlannedLevel } from './plan.js';
import { luminance, width } from './quantities.js';
import type { Quantity } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

const TOO_LARGE = 'makes it larger than the screen';

export function makePlan(
  recipe: Recipe,
  display: Display,
  luminances: Luminances,
): DrawingPlan | Problem<AtKey>[] {
  const { pattern, scale, seed } = recipe;
  const looks = stimulusSpecsOf(recipe);
  const marked = markKeys(recipe);
  const given = [...new Set(looks.flatMap((look) => look.given)), ...marked];
  const { screen, problems: backgroundProblems } = screenOf(recipe, display, luminances);
  const problems = [
    ...backgroundProblems,
    ...levelProblems(given, scale),
    ...(display.distance === undefined ? missingDistanceProblems(given, recipe) : []),
    ...identicalAnswerProblems(looks, screen),
    ...fileCountProblems(recipe.levels.length * looks.reduce((sum, { variants }) => sum + variants, 0)),
  ];
  const varied = given.find(followsLevel);
  if (problems.length > 0 || !varied) return problems;

  const levels = recipe.levels.map((level) => planLevel(level, looks, recipe, screen));
  const ofRanges = rangeProblems(levels, looks, recipe, screen);
  if (ofRanges.length > 0) return ofRanges;
  const mark = markOf(recipe, marked, levels, screen);
  if (Array.isArray(mark)) return mark;
  const tooBig = [
    ...fileCountProblems(countFilesAndPixels(pattern, levels).files + recipe.include.length + (mark ? 1 : 0)),
    ...movieSizeProblems(recipe, levels),
  ];
  if (tooBig.length > 0) return tooBig;

  const distance = given.some((one) => isAngle(one, scale));
  const ppi = distance || given.some((one) => amountOf(one, 1, scale)?.unit === 'cm');
  const unit = scale?.unit ?? varied.quantity.unit?.name ?? '';
  return { pattern, screen, seed, mark, parameter: varied.name, unit, dependsOn: { distance, ppi }, levels };
}

function screenOf(recipe: Recipe, display: Display, luminances: Luminances) {
  const size = display.screen ?? DEFAULT_SCREEN;
  const bare: CalibratedScreen = {
    width: Math.min(size.width, LIMITS.imageSide),
    height: Math.min(size.height, LIMITS.imageSide),
    ppi: display.ppi ?? DEFAULT_PPI,
    distanceCm: display.distance ?? NaN,
    luminances,
    black: Math.min(...luminances),
    white: Math.max(...luminances),
    background: { pixel: 0, luminance: 0 },
  };
  const given = fixedKey(['background'], luminance, recipe.background);
  const wanted = resolveParameter(given, bare);
  const { pixel, gives } = lookUp(luminances, wanted);
  const screen = { ...bare, background: { pixel, luminance: gives } };
  const problems = fixedKeyProblems(
    [given],
    [luminanceLimit('background', bare)],
    { background: wanted },
    screen,
  );
  if (problems.length === 0 && gives === 0 && 'contrast' in PATTERNS[recipe.pattern].parameters) {
    const [message, hint] = [
      'background is 0 cd/m², so nothing has a contrast against it',
      'Make it brighter.',
    ];
    problems.push(errorAt('out-of-range', ['background'], message, hint));
  }
  return { screen, problems };
}

function planLevel(
  level: number,
  looks: readonly StimulusSpec[],
  { pattern, scale }: Recipe,
  screen: CalibratedScreen,
): PlannedLevel {
  const asked = valueAt(scale, level);
  // Downward, so that a nudged pattern still fits its picture.
  const step = -1e-6 * (Math.abs(asked) || 1);
  const groups = looks.map((look): StimulusGroup => {
    const at = (value: number) => valuesOf(look, value, scale, screen);
    const name = look.given.find(followsLevel)?.name;
    const finiteDifference =
      name === undefined ? null : { step, stepped: at(asked + step), perUnit: at(1)[name] ?? 1 };
    return {
      answer: look.answer,
      first: look.first,
      variants: look.variants,
      values: at(asked),
      finiteDifference,
    };
  });
  const [name, times] = PATTERNS[pattern].width;
  const side = (place: 'x' | 'y') =>
    evenAbove(
      Math.max(...groups.map(({ values }) => times * (values[name] ?? 0) + 2 * Math.abs(values[place] ?? 0))),
    );
  return { level, asked, size: { width: side('x'), height: side('y') }, groups };
}

function evenAbove(pixels: number): number {
  return 2 * Math.ceil(pixels / 2 - 1e-9);
}

/** The longest even sides that the screen holds. */
function roomOn({ width, height }: Size): Size {
  return { width: width - (width % 2), height: height - (height % 2) };
}

function limitsOf({ pattern }: Recipe, values: ParameterValues, screen: CalibratedScreen): ParameterLimit[] {
  const { x = 0, y = 0 } = values;
  const [name, times] = PATTERNS[pattern].width;
  const { width, height } = roomOn(screen);
  const across = times * (values[name] ?? 0);
  const fits = across <= Math.min(width, height);
  const place = (key: string, side: number) =>
    between(key, (across - side) / 2, (side - across) / 2, 'puts it off the screen');
  const room = fits ? Math.min(width, height) : Math.min(width - 2 * Math.abs(x), height - 2 * Math.abs(y));
  return [
    between(name, -Infinity, room / times, `${TOO_LARGE} (${screen.width}x${screen.height})`),
    ...PATTERNS[pattern].limits(values, screen),
    place('x', width),
    place('y', height),
  ];
}

function rangeProblems(
  levels: readonly PlannedLevel[],
  looks: readonly StimulusSpec[],
  recipe: Recipe,
  screen: CalibratedScreen,
): Problem<AtKey>[] {
  const failing = new Map<string, OutOfRangeParameter>();
  const unsound = new Set<number>();
  for (const { level, groups } of levels) {
    for (const [index, { values }] of groups.entries()) {
      const outOfRange = firstOutOfRange(limitsOf(recipe, values, screen), values);
      const given = looks[index]?.given.find(({ name }) => name === outOfRange?.name);
      if (!outOfRange || !given) continue;
      const key = [...given.keys, outOfRange.reason].join();
      const unit = amountOf(given, 1, recipe.scale)?.unit ?? '';
      const entry = failing.get(key) ?? { given, unit, outOfRange, levels: new Set() };
      failing.set(key, entry).get(key)?.levels.add(level);
      unsound.add(level);
    }
  }
  const sound = recipe.levels.filter((level) => !unsound.has(level));
  return [...failing.values()]
    .slice(0, 20)
    .map((one) => outOfRangeProblem(one, { all: recipe.levels, sound }, screen, recipe.scale));
}

function movieSizeProblems({ pattern }: Recipe, levels: readonly PlannedLevel[]): Problem<AtKey>[] {
  const { length = 'levels' } = PATTERNS[pattern];
  for (const { size, groups } of levels) {
    const frameBytes = 4 * size.width * size.height;
    const bytes = frameBytes * Math.max(...groups.map(({ values }) => frameCountOf(pattern, values)));
    if (bytes <= LIMITS.decodedStimulusBytes) continue;
    const message = `A movie would decode to ${byteSize(bytes)}, over the limit of ${byteSize(LIMITS.decodedStimulusBytes)}`;
    const hint = `At ${size.width}x${size.height} it can have ${Math.floor(LIMITS.decodedStimulusBytes / frameBytes)} frames.`;
    return [errorAt('stimulus-too-large', [length], message, hint)];
  }
  return [];
}

/** A key that has one value for the whole set. */
function fixedKey(keys: string[], quantity: Quantity, setting: WrittenValue): ParameterSpec {
  return { name: keys.at(-1) ?? '', quantity, setting, keys, byDefault: null };
}

function fixedKeyProblems(
  keys: readonly ParameterSpec[],
  limits: ParameterLimit[],
  values: ParameterValues,
  screen: CalibratedScreen,
): Problem<AtKey>[] {
  const outOfRange = firstOutOfRange(limits, values);
  if (!outOfRange) return [];
  const given = keys.find(({ name }) => name === outOfRange.name) ?? {
    ...fixedKey(['fixation'], width, ''),
    name: `Its ${outOfRange.name}`,
  };
  const unit = typeof given.setting === 'string' ? 'px' : given.setting.unit;
  return [outOfRangeProblem({ given, unit, outOfRange, levels: new Set() }, { all: [], sound: [] }, screen)];
}

function luminanceLimit(name: string, { black, white }: CalibratedScreen): ParameterLimit {
  return { name, min: black, max: white, reasons: LUMINANCE_REASONS };
}

function markKeys({ fixation }: Recipe): ParameterSpec[] {
  return (['size', 'thickness', 'luminance'] as const).flatMap((name) => {
    const setting = fixation?.[name];
    return setting === undefined
      ? []
      : fixedKey(['fixation', name], name === 'luminance' ? luminance : width, setting);
  });
}

/** In pixels, and pixel values. */
const MARK = { cross: 32, thickness: 4, ringMargin: 8, darkBackground: 64, grey: 128 };

function markOf(
  { fixation }: Recipe,
  keys: readonly ParameterSpec[],
  levels: readonly PlannedLevel[],
  screen: CalibratedScreen,
): FixationMark | Problem<AtKey>[] | null {
  if (!fixation) return null;
  const given: Partial<ParameterValues> = Object.fromEntries(
    keys.map((key) => [key.name, resolveParameter(key, screen)]),
  );
  const { thickness = MARK.thickness } = given;
  const diagonal = levels.reduce((most, { size }) => Math.max(most, Math.hypot(size.width, size.height)), 0);
  const usualPixel = screen.background.pixel < MARK.darkBackground ? MARK.grey : 0;
  const values = {
    size:
      given.size ??
      (fixation.shape === 'ring' ? evenAbove(diagonal + 2 * (thickness + MARK.ringMargin)) : MARK.cross),
    thickness,
    luminance: given.luminance ?? screen.luminances[usualPixel] ?? 0,
  };
  const { width, height } = roomOn(screen);
  const limits = [
    atLeastOnePixel('thickness'),
    {
      name: 'size',
      min: 2 * thickness,
      max: Math.min(width, height),
      reasons: ['is under twice its thickness', TOO_LARGE],
    } as const,
    luminanceLimit('luminance', screen),
  ];
  const problems = fixedKeyProblems(keys, limits, values, screen);
  return problems.length > 0 ? problems : { shape: fixation.shape, ...values, over: fixation.over };
}
