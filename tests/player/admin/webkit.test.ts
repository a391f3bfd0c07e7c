import { describe, expect, it } from 'vitest';
import { simpleTest, startLab } from '../../support/lab.js';
import { CENTRE_PIXEL } from '../../support/player.js';
import { launchWebKit, SKIP_WEBKIT } from '../../support/webkit.js';
import { onDaemon, PASSWORD } from './panel.js';

describe.skipIf(SKIP_WEBKIT)('the admin panel in WebKit', () => {
  it('adds a participant and edits their test offline, shows their result, and pushes later', async () => {
    const lab = await startLab({ participants: { default: [simpleTest()] } });
    const browser = await launchWebKit({ width: 1133, height: 744 });
    const shows = (text) => browser.until(`${text}.test(document.body.innerText)`);
    const press = async (...names) => {
      for (const name of names) await browser.click(name);
    };
    const logIn = async (name) => {
      await browser.fill('Participant', name);
      await press('Log in');
    };
    const openPanel = async () => {
      await logIn('admin');
      await browser.fill('Password', PASSWORD);
      await press('Open');
    };
    await browser.goto((await lab.pairing({ mayEdit: true, adminPassword: PASSWORD })).url);
    await openPanel();
    await press('Server', 'Download everything');
    await shows(/1, taking/);
    await browser.evaluate('navigator.serviceWorker.ready.then(() => true)');
    await lab.daemon.kill();
    await browser.reload();

    await openPanel();
    await press('Add participant');
    await browser.fill('Login name', 'p02');
    await press('Add');
    await shows(/Added on this device/);
    await browser.until(`!document.querySelector('dialog')`);
    await press('Edit Simple');
    await browser.fill('Level 1', '1');
    await shows(/: 1 trial in all/);
    await expect.poll(() => browser.evaluate(CENTRE_PIXEL)).toEqual([1, 100, 1]);
    await press('Save');
    await browser.until(`!document.querySelector('dialog')`);
    await press('Log out', 'Just log out');

    await logIn('p02');
    await press('Begin Test', 'Begin');
    await browser.button('Left');
    await browser.outlastBounce();
    await press('Left', 'Log out');
    await openPanel();
    await press('Logs');
    await shows(/Outcome\s+finished\s+Trials\s+1/);
    expect(await browser.evaluate(`document.querySelectorAll('figure svg').length`)).toBe(4);

    await lab.daemon.restart();
    await press('Log out', 'Push and log out');
    await lab.logs(1);
    expect((await onDaemon(lab, 'p02')).config.tests[0].procedure.levels).toEqual([
      { level: '1', trials: 1 },
    ]);
  });
});
