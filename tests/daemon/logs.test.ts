import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testDaemon } from '../support/daemon.js';
import { addAccount, allLogs, caseLog, filesIn, must, ourLog, stock } from './support/given.js';

const post = (daemon, text, participant = 'p01') =>
  must(daemon, 'POST', `logs?participant=${encodeURIComponent(participant)}`, text);
const texts = async (daemon) => (await allLogs(daemon)).map(({ text }) => text);
const logFiles = (daemon) => Object.keys(filesIn(daemon.data)).filter((path) => path.endsWith('.log'));

test('a log is listed with what it says of itself, and comes back as it was sent', async () => {
  const daemon = await testDaemon();
  const { token, device } = await daemon.pair();
  const text = ourLog({ id: 'sitting-1', participant: 'Zoë', test: '<b>Glass</b>' });
  expect(await must(daemon, 'POST', 'logs', text, { token })).toEqual({ id: 'sitting-1', result: 'stored' });
  expect((await must(daemon, 'GET', 'logs')).logs).toEqual([
    {
      id: 'sitting-1',
      participant: 'Zoë',
      test: '<b>Glass</b>',
      start: '2023-11-14T22:13:20Z',
      receivedAt: expect.stringMatching(/^20.*Z$/),
      device: device.id,
      bytes: Buffer.byteLength(text),
    },
  ]);
  const { body, headers } = await daemon.api('GET', 'logs/sitting-1');
  expect([body, headers.get('content-type')]).toEqual([text, 'text/plain; charset=utf-8']);
});

test('a repeated upload makes no duplicate: at once, after a restart, or saved on Windows', async () => {
  const daemon = await testDaemon();
  for (const text of [ourLog(), caseLog('app2-floor.log')]) {
    const receipts = await Promise.all(Array.from({ length: 10 }, () => post(daemon, text)));
    expect(receipts.map(({ result }) => result).sort()).toEqual([...Array(9).fill('duplicate'), 'stored']);
    await daemon.restart();
    const windows = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    for (const again of [text, text.trimEnd(), windows]) {
      expect(await must(daemon, 'POST', 'logs', again)).toEqual({ id: receipts[0].id, result: 'duplicate' });
    }
  }
  expect(logFiles(daemon)).toHaveLength(2);
});

test('different logs from the same second are all kept', async () => {
  const daemon = await testDaemon();
  const [original, ours] = [caseLog('app2-floor.log'), ourLog()];
  const uploads = [
    [original, 'p01'],
    [original.replace('button_press|1', 'button_press|2'), 'p01'],
    [original, 'p02'],
    [ours, 'p01'],
    [ours.replace('512.00ms', '513.00ms'), 'p01'],
    [ourLog(), 'p01'],
  ];
  for (const upload of uploads) expect((await post(daemon, ...upload)).result).toBe('stored');
  await daemon.restart();
  for (const upload of uploads) expect((await post(daemon, ...upload)).result).toBe('duplicate');
  expect((await allLogs(daemon)).map(({ text, participant }) => [text, participant])).toEqual(uploads);
});

test('a longer version of an interrupted log replaces the shorter, and never the reverse', async () => {
  const daemon = await testDaemon();
  const original = caseLog('app2-floor.log');
  const givenUp = `${ourLog({ id: 'sitting-1', trials: 1, ended: false })}1700000005|test_interrupted|reload\n`;
  for (const [short, long] of [
    [original.slice(0, -200), original],
    [givenUp, ourLog({ id: 'sitting-1', trials: 3 })],
  ]) {
    const { id } = await post(daemon, short);
    const { cursor } = await must(daemon, 'GET', 'logs');
    expect(await post(daemon, long)).toEqual({ id, result: 'replaced' });
    expect(await post(daemon, short)).toEqual({ id, result: 'duplicate' });
    expect((await must(daemon, 'GET', `logs?text=1&after=${cursor}`)).logs).toMatchObject([
      { id, text: long },
    ]);
  }
  const before = await allLogs(daemon);
  await daemon.restart();
  expect(await allLogs(daemon)).toEqual(before);
  expect(logFiles(daemon)).toHaveLength(2);
});

test('a log is kept whoever it names and whatever it holds, even from a device confined to someone else', async () => {
  const daemon = await testDaemon();
  await stock(daemon, ['p01', 'gone']);
  await must(daemon, 'DELETE', 'participants/gone');
  const { token } = await daemon.pair({ participant: 'p01' });
  const uploads = [
    ['gone', ourLog()],
    ['../../nobody', ourLog({ id: '../../outside' })],
    ['p01', 'not a log at all'],
    ['p01', '99999999999999999999|test_begin|{"name":'],
    ['p01', ''],
  ];
  for (const [name, text] of uploads)
    await must(daemon, 'POST', `logs?participant=${encodeURIComponent(name)}`, text, { token });
  const logs = await allLogs(daemon);
  expect(logs.map(({ participant, apart, text }) => [participant ?? apart?.claimed ?? null, text])).toEqual(
    uploads,
  );
  expect(logs.slice(0, 2)).toMatchObject([{ participant: null }, { participant: null }]);
  expect(logs[2]).toMatchObject({ test: null, start: null });
  expect(logs.filter(({ id }) => !/^[\w-]+$/.test(id))).toEqual([]);
});

test('a log over the limit is refused, and the limit is named', async () => {
  const daemon = await testDaemon();
  const { status, body } = await daemon.api('POST', 'logs', 'x'.repeat(16 * 2 ** 20 + 1), {
    headers: { connection: 'keep-alive' },
  });
  expect([status, body.error.message]).toEqual([413, 'This is over the limit of 16 MB for a log']);
});

test('pages go on from a cursor, for one participant or all, and a foreign cursor starts again', async () => {
  const daemon = await testDaemon();
  const ids = [];
  for (let n = 0; n < 5; n++) ids.push((await post(daemon, ourLog(), n % 2 ? 'p02' : 'p01')).id);
  const page = async (query, token) => {
    const { logs, more, cursor } = await must(daemon, 'GET', `logs?${query}`, undefined, { token });
    return { ids: logs.map(({ id }) => id), more, cursor };
  };
  const first = await page('limit=3');
  expect(first).toMatchObject({ ids: ids.slice(0, 3), more: true });
  await daemon.restart();
  const second = await page(`limit=2&after=${first.cursor}`);
  expect(second).toMatchObject({ ids: ids.slice(3), more: false });
  expect(await page(`after=${second.cursor}`)).toEqual({ ids: [], more: false, cursor: second.cursor });
  expect((await page('participant=%20P02')).ids).toEqual([ids[1], ids[3]]);

  const foreign = await page('', await addAccount(daemon, 'ana'));
  const withOurNumber = foreign.cursor.replace(/\d+$/, second.cursor.split('.')[1]);
  expect((await page(`after=${withOurNumber}`)).ids).toEqual(ids);
});

test('removing a participant keeps their logs, unless told otherwise, and then leaves no trace of them', async () => {
  const daemon = await testDaemon();
  await stock(daemon, ['p01', 'withdrawn']);
  const kept = ourLog();
  await post(daemon, ourLog({ participant: 'withdrawn' }), 'withdrawn');
  await post(daemon, kept);
  expect(await must(daemon, 'DELETE', 'participants/withdrawn')).toMatchObject({
    logsKept: 1,
    logsDeleted: 0,
  });
  expect(await texts(daemon)).toHaveLength(2);

  expect(await must(daemon, 'DELETE', 'participants/Withdrawn?logs=delete')).toMatchObject({
    logsDeleted: 1,
  });
  expect(JSON.stringify(filesIn(daemon.data))).not.toContain('withdrawn');
  const later = ourLog();
  await post(daemon, later);
  await daemon.restart();
  expect(await texts(daemon)).toEqual([kept, later]);
});

test('a log whose file was lost is mended by sending it again, and not by a repeat of one that began alike', async () => {
  const daemon = await testDaemon();
  const text = ourLog();
  const namesake = text.replace('512.00ms', '513.00ms');
  await post(daemon, text);
  rmSync(join(daemon.data, logFiles(daemon)[0]));
  expect((await post(daemon, text)).result).toBe('replaced');
  const [file] = logFiles(daemon);
  await post(daemon, namesake);
  rmSync(join(daemon.data, file));
  expect((await post(daemon, namesake)).result).toBe('duplicate');
  await post(daemon, text);
  expect(await texts(daemon)).toEqual([namesake, text]);
});
