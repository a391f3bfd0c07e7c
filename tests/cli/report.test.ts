import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { GLASS, IMAGES } from '../support/cases.js';
import { launchChromium } from '../support/chromium.js';
import { psypad, tempFolder } from '../support/cli.js';
import { makeImages, makeTest } from '../support/engine.js';
import { observer, sit } from '../support/logs.js';

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());

/** Opens the report of these logs. `troubles` gathers errors, dialogs, and requests for anything but the page. */
async function openReport(logs, ...args) {
  const cwd = tempFolder({ 'all.log': logs.join('') });
  expect(
    await psypad(['summarize', 'all.log', '--format', 'html', '-o', 'report.html', ...args], { cwd }),
  ).toMatchObject({ status: 0 });
  const url = pathToFileURL(join(cwd, 'report.html')).href;
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const troubles = [];
  for (const name of ['pageerror', 'console', 'dialog'])
    page.on(name, (what) => troubles.push(String(what.text?.() ?? what)));
  page.on('request', (request) => request.url() !== url && troubles.push(request.url()));
  await page.goto(url);
  return { page, troubles };
}

const onDay = (day, participant = 'p01') => ({
  participant,
  seed: day,
  startMs: Date.UTC(2025, 2, 1 + day, 9),
});

test('the report has every kind of chart, and needs nothing but itself', async () => {
  const mocs = makeTest({ name: 'Gabor', mocs: { levels: { 20: 30, 30: 30, 40: 30, 50: 30, 70: 30 } } });
  const logs = [1, 2].flatMap((day) =>
    [GLASS, mocs].map((config) => sit(config, IMAGES, observer(40, 12, day), onDay(day)).text),
  );
  logs.push(
    sit(GLASS, IMAGES, observer(50, 12, 3), onDay(1, 'p02')).text,
    sit(GLASS, IMAGES, 'CW', onDay(3)).text,
  );
  const { page, troubles } = await openReport(logs, '--pool');
  const names = [
    'Reaction time',
    'Correct per level',
    'Reversals',
    'Presentations per level',
    'Staircase track',
    'Psychometric function',
    'Threshold across days',
    'Thresholds by participant',
    'refreshes missed',
  ];
  for (const name of names)
    expect(await page.getByRole('img', { name }).first().isVisible(), name).toBe(true);
  expect(await page.locator('#thresholds').textContent()).toMatch(
    /2 thresholds, median [\d.]+; 1 test gave no threshold/,
  );
  expect(await page.locator('#timing').innerText()).toContain('Clinic iPad');
  expect(troubles).toEqual([]);
});

test("with 1,000 logs, charts are built only when opened, the filter works, and users' text stays text", async () => {
  const hostile = '</noscript><img src=x onerror=alert(1)>';
  const logs = Array.from(
    { length: 999 },
    (_, n) => sit(GLASS, IMAGES, observer(42, 6, n), onDay(n % 50, `p${Math.floor(n / 50)}`)).text,
  );
  const odd = makeTest({ name: hostile, mocs: { levels: { '<b>': 2 } } });
  const { page, troubles } = await openReport([
    ...logs,
    sit(odd, makeImages(['<b>']), 'CW', { participant: hostile, device: hostile }).text,
  ]);
  expect([await page.locator('#tests details').count(), await page.locator('#tests svg').count()]).toEqual([
    1000, 0,
  ]);

  const trend = page.getByRole('img', { name: 'Threshold across days' }).first();
  expect(await trend.isVisible()).toBe(false);
  await page.locator('#thresholds summary').click();
  await trend.waitFor();

  await page.getByLabel('Filter tests').fill('onerror');
  expect(await page.locator('output').innerText()).toBe('1 of 1000');
  await page.locator('#tests summary:visible').click();
  await expect.poll(() => page.locator('#tests svg').count()).toBe(3);
  expect(await page.locator('#tests details[open]').innerText()).toMatch(/<\/noscript><img[^]*<b>/);
  expect(await page.locator('img, b').count()).toBe(0);
  expect(troubles).toEqual([]);
});
