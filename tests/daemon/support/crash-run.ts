import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Refusal } from '../../../src/cli/sync/client/client.js';
import { randomFrom } from '../../../src/engine/random.js';
import { Lab } from './crash-lab.js';
import { allLogs, ourLog } from './given.js';

/**
 * Devices upload without pause while the daemon is killed and restarted. Like a player, each sends a log again until
 * it has a receipt, and never after. Every third log goes first as an interrupted version. Meanwhile a lab pushes, and
 * erases participants.
 */
export async function crashRun(daemon, { devices, kills, trials = 20 }) {
  const lab = new Lab(daemon);
  const clients = [];
  while (clients.length < devices) clients.push(new Client(daemon.url, (await daemon.pair()).token));
  const acknowledged = new Map();
  let [running, receipts, resent] = [true, 0, 0];

  async function send(client, id, text) {
    while (!(await client.postLog(text).catch(unlessRefused))) await sleep(100, resent++);
    acknowledged.set(id, text);
    receipts++;
  }
  const uploading = Promise.all(
    clients.map(async (client, device) => {
      for (let n = 0; running; n++) {
        const id = `device-${device}-log-${n}`;
        if (n % 3 === 0) await send(client, id, ourLog({ id, trials: 2, ended: false }));
        await send(client, id, ourLog({ id, trials }));
      }
    }),
  );
  const random = randomFrom(6);
  for (let kill = 0; kill < kills; kill++) {
    const working = lab.work();
    // The first round is long enough for each kind of write.
    while (lab.counts.erasures === 0) await Promise.race([sleep(1), working]);
    const enough = receipts + devices * (0.2 + 2 * random.fraction());
    while (receipts < enough) await Promise.race([sleep(1), uploading]);
    // Under this load the lab is slow, so every other kill waits for one of its next few writes, and falls within it.
    if (kill % 2 === 1) {
      const wanted = lab.begun + 1 + Math.floor(3 * random.fraction());
      while (lab.begun < wanted) await Promise.race([sleep(1), working]);
      await sleep(lab.lastMs * random.fraction());
    }
    await daemon.kill();
    await working;
    await daemon.restart();
    await lab.check();
  }
  running = false;
  await uploading;
  await daemon.restart();

  const stored = (await allLogs(daemon)).filter(({ participant }) => !participant?.startsWith('leaver'));
  const storedTexts = new Set(stored.map(({ text }) => text));
  const lost = [...acknowledged.values()].filter((text) => !storedTexts.has(text)).length;
  return {
    acknowledged: acknowledged.size,
    resent,
    ...lab.counts,
    faults: { lost, doubled: stored.length - (acknowledged.size - lost), ...lab.faults },
  };
}

function unlessRefused(error) {
  if (error instanceof Refusal) throw error;
  return null;
}
