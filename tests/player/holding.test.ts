// A test waits while the device is held wrongly. tests/engine/model/holding.test.ts has the rule itself.
import { expect, it } from 'vitest';
import { readLogs } from '../../src/engine/log/read.js';
import { dataOf, idsOf, simpleTest, startLab } from '../support/lab.js';
import { button, logIn, nextStimulus, pairedPage, sit } from '../support/player.js';

const WIDE_BUTTONS = simpleTest({ buttonStyle: 'large', breakEvery: 1 });

/** Returns a page at the start of a session, on a 9.7-inch iPad, with a function that gives its window another size. */
async function onIpad(tests, width, height) {
  const lab = await startLab({ participants: { p01: tests } });
  const page = await pairedPage(lab, { viewport: { width, height } });
  const keepScreen = () => Object.defineProperty(window, 'screen', { value: { width: 768, height: 1024 } });
  await page.addInitScript(keepScreen);
  await page.evaluate(keepScreen);
  await logIn(page);
  await button(page, 'Begin Test').click();
  const expectToWait = async (advice) => {
    await page.getByRole('heading', { name: advice }).waitFor();
    expect(await page.getByRole('button').allInnerTexts()).toEqual(['Exit']);
  };
  return {
    lab,
    page,
    expectToWait,
    resize: (...sides) => page.setViewportSize({ width: sides[0], height: sides[1] }),
  };
}

it('a test whose buttons would overlap waits at Begin, in mid-test, at a break and after a reload', async () => {
  const { lab, page, expectToWait, resize } = await onIpad([WIDE_BUTTONS], 768, 1024);
  await expectToWait('on its side');
  await resize(1024, 690);
  await button(page, 'Begin').click();
  await nextStimulus(page);
  await resize(600, 500);
  await expectToWait('fill the screen');
  await resize(1024, 768);
  await button(page, 'Begin').click();
  await sit(page, { limit: 1 });
  await page.getByText('Time for a break').waitFor();
  await resize(768, 1024);
  await expectToWait('on its side');
  await page.reload();
  await logIn(page);
  await expectToWait('on its side');
  await resize(1024, 768);
  await button(page, 'Begin').click();
  await sit(page);
  const [log] = await lab.logs(1);
  expect([dataOf(log, 'answer_correct').length, dataOf(log, 'display_warning')]).toEqual([2, []]);
});

it('someone who cannot turn the screen can stop that test, and one made for it runs upright', async () => {
  const upright = simpleTest({
    name: 'Upright',
    screen: '768x1024',
    conditions: [{ name: 'top', at: ['0px', '450px'] }],
  });
  const { lab, page, expectToWait, resize } = await onIpad([WIDE_BUTTONS, upright], 768, 1024);
  await expectToWait('on its side');
  await button(page, 'Exit').click();
  await button(page, 'Stop the test').click();
  await button(page, 'Begin').and(page.locator(':enabled')).waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  const [log] = await lab.logs(1);
  expect(readLogs(log)).toMatchObject([{ outcome: 'exited', trials: [], warnings: [] }]);
  expect(dataOf(log, 'display_warning').at(-1)).toMatch(/^held: /);
  expect(idsOf(log).filter((id) => id !== 'display_warning')).toEqual(['test_begin', 'exit_test']);

  await resize(1024, 768);
  await expectToWait('turn the screen upright');

  // A change between the tap and the first frame, as while the camera starts, comes before the stage listens for any.
  await resize(768, 1024);
  await button(page, 'Begin').click({ trial: true });
  await button(page, 'Begin').evaluate((begin) => {
    begin.click();
    Object.defineProperty(window, 'innerHeight', { value: 800 });
  });
  await expectToWait('fill the screen');
});
