import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judgeHolding } from '../../../src/engine/model/holding.js';
import { crowdedButtons } from '../../../src/engine/model/layout-faults.js';
import { sampleScripts } from '../../../src/engine/model/script.js';
import { makeTest } from '../../support/engine.js';

const sizeOf = (text) => {
  const [width, height] = text.split('x').map(Number);
  return { width, height };
};
const IPADS = ['1024x768', '1080x810', '1133x744', '1180x820', '1194x834', '1366x1024'].map(sizeOf);
const turned = ({ width, height }) => ({ width: height, height: width });
const LARGE = { buttons: ['Up', 'Right', 'Down', 'Left'], buttonStyle: 'large' };
const BRIEF = { timing: { stimulus: '200ms' } };
const at = (x, y) => ({ conditions: [{ name: 'centre' }, { name: 'far', at: [`${x}px`, `${y}px`] }] });

/** `picture` is the size of the stimuli, and `overlay` that of the secondary task's pictures. */
function designOf({ picture = '100x100', overlay = '50x50', ...keys }) {
  const config = makeTest({ mocs: { levels: { a: 1 } }, ...keys });
  const layouts = (config.conditions ?? [null])
    .flatMap((condition) => sampleScripts(config, condition))
    .map((script) => ({
      script,
      exitButton: config.exitButton,
      sizeOf: ({ path }) => sizeOf(path.includes('/') ? picture : overlay),
    }));
  return { layouts, madeFor: config.screen };
}

function remedyIn({ layouts, madeFor }, window, screen, handheld = true) {
  return judgeHolding(layouts, madeFor, { window: { ...window, pixelRatio: 2 }, screen, handheld }).remedy;
}

describe('on a 9.7-inch iPad', () => {
  const stacked = [640, 708].map((y, index) => ({ text: `${index}`, x: 400, y, width: 200, height: 60 }));
  const whole = [{ text: 'Seen', x: 0, y: 0, width: 1024, height: 768 }];
  const edge = { buttons: [{ text: 'Far', x: 0, y: 334, width: 100, height: 100 }, 'Near'] };
  const apart = [0, 130].map((x) => ({ text: `${x}`, x, y: 600, width: 100, height: 40 }));
  const overlapping = [300, 350].map((x) => ({ text: `${x}`, x, y: 698 }));
  const underExit = [{ text: 'Top', x: 800, y: 0, width: 90, height: 200 }, 'Other'];

  // Each row gives the remedies on its side and upright. Safari's bars change neither.
  test.for([
    ['a test that fits either way', {}, [null, null]],
    ['large buttons', LARGE, [null, 'turn-on-side']],
    ["the secondary task's buttons", { ...BRIEF, secondary: { buttons: apart } }, [null, 'turn-on-side']],
    ['a button that Exit would come to lie on', { buttons: underExit }, [null, 'turn-on-side']],
    ['buttons that overlap as written', { buttons: overlapping }, [null, null]],
    ["buttons that only Safari's bars crowd", { buttons: stacked }, [null, null]],
    ['a button that fills the screen', { buttons: whole }, [null, 'turn-on-side']],
    ['a place at the side', at(900, 0), [null, 'turn-on-side']],
    ['a place that a button would move onto', { ...edge, ...at(-650, 0) }, [null, 'turn-on-side']],
    [
      'a wide secondary picture',
      { ...BRIEF, secondary: { buttons: ['T', 'L'] }, overlay: '1800x50' },
      [null, 'turn-on-side'],
    ],
    ['pictures that fill the screen', { picture: '2048x1536' }, [null, 'turn-on-side']],
    ['pictures for a larger iPad', { picture: '2732x2048', screen: '2732x2048' }, [null, 'turn-on-side']],
    ['tall pictures', { picture: '1500x1900' }, ['turn-upright', null]],
    ['a test made for an upright screen', { screen: '1536x2048', ...at(0, 900) }, ['turn-upright', null]],
    [
      'an upright test whose buttons overlap there',
      { ...LARGE, screen: '1536x2048', ...at(0, 900) },
      ['turn-upright', null],
    ],
    ['a place that fits only where the buttons overlap', { ...LARGE, ...at(0, 900) }, [null, 'turn-on-side']],
  ])('%s', ([, keys, expected]) => {
    const design = designOf(keys);
    const remedies = (...windows) => windows.map((window) => remedyIn(design, sizeOf(window), IPADS[0]));
    expect(remedies('1024x768', '768x1024')).toEqual(expected);
    expect(remedies('1024x660', '768x916')).toEqual(expected);
  });

  test('a button that comes only after the stimulus has gone hides nothing', () => {
    const timing = { stimulus: '200ms', buttonDelay: '200ms' };
    expect(remedyIn(designOf({ ...edge, ...at(-650, 0), timing }), turned(IPADS[0]), IPADS[0])).toBeNull();
  });

  test('buttons are crowded only if they are apart where they are written', () => {
    const crowded = (buttons) =>
      crowdedButtons(designOf({ buttons }).layouts[0], { width: 1024, height: 660, pixelRatio: 2 });
    expect(crowded(stacked)).toMatchObject({ button: { text: '1' }, other: { text: '0' } });
    expect(crowded(overlapping)).toBeUndefined();
  });
});

test.for([
  ['Split View', LARGE, '678x1024', '1366x1024', true, 'fill-screen'],
  ['a small window that the test fits', {}, '700x500', '1366x1024', true, null],
  ['a window that cuts off a place', at(0, 700), '1100x600', '1366x1024', true, 'fill-screen'],
  [
    'a window that cuts more off a large picture',
    { picture: '3000x3000' },
    '1100x800',
    '1366x1024',
    true,
    'fill-screen',
  ],
  ['a phone', LARGE, '844x390', '390x844', true, 'fill-screen'],
  ["a computer's small window", LARGE, '800x600', '1920x1080', false, 'fill-screen'],
  ["a computer's window of an iPad's size", { picture: '2801x9' }, '1024x768', '1920x1080', false, null],
  ["a laptop, which can't be turned", { picture: '1400x1900' }, '1366x650', '1366x768', false, null],
])('in %s, the remedy is right', ([, keys, window, screen, handheld, expected]) => {
  expect(remedyIn(designOf(keys), sizeOf(window), sizeOf(screen), handheld)).toBe(expected);
});

test('on any iPad, any test runs after at most one enlargement and one turn', () => {
  const within = (min, max) => fc.integer({ min, max });
  const look = fc.record({
    x: within(0, 1000),
    y: within(0, 740),
    width: within(20, 1024),
    height: within(20, 768),
  });
  const designs = fc
    .record({
      looks: fc.array(look, { minLength: 2, maxLength: 4 }),
      picture: fc.tuple(within(1, 3000), within(1, 3000)),
      place: fc.tuple(within(-1200, 1200), within(-1200, 1200)),
      screen: fc.constantFrom(undefined, '2048x1536', '1536x2048'),
    })
    .map(({ looks, picture, place, screen }) =>
      designOf({
        buttons: looks.map((one, index) => ({ text: `${index}`, ...one })),
        picture: picture.join('x'),
        screen,
        ...at(...place),
      }),
    );
  const first = fc.record({ width: within(300, 744), height: within(300, 744) });
  const property = fc.property(
    designs,
    fc.constantFrom(...IPADS),
    first,
    fc.boolean(),
    within(0, 160),
    (design, screen, small, upright, bars) => {
      const filled = (isUpright) => {
        const { width, height } = isUpright ? turned(screen) : screen;
        return { width, height: height - bars };
      };
      let remedy = remedyIn(design, small, screen);
      if (remedy === 'fill-screen') remedy = remedyIn(design, filled(upright), screen);
      expect(remedy).not.toBe('fill-screen');
      if (remedy) expect(remedyIn(design, filled(remedy === 'turn-upright'), screen)).toBeNull();
    },
  );
  fc.assert(property, { numRuns: 100 });
});
