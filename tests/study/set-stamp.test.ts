import { renameSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { stampOf } from '../../src/study/stamps/set-stamp.js';
import { tempFolder } from '../support/cli.js';

async function settledStamp(set) {
  await expect.poll(() => stampOf(set)).not.toBeNull();
  return stampOf(set);
}

test('a stamp changes with any file, even one rewritten with its size and date kept, but not with clutter', async () => {
  const set = tempFolder({ '1/1_1.png': 'one', '2/1_1.png': 'two' });
  const file = join(set, '1/1_1.png');
  utimesSync(file, 1000.5, 1000.5);
  const stamps = [await settledStamp(set)];
  writeFileSync(join(set, '.DS_Store'), '');
  expect(await stampOf(set)).toBe(stamps[0]);

  writeFileSync(file, 'ONE');
  utimesSync(file, 1000.5, 1000.5);
  stamps.push(await settledStamp(set));
  renameSync(join(set, '2'), join(set, '3'));
  stamps.push(await settledStamp(set));
  expect(new Set(stamps).size).toBe(3);
});

test('a set has no stamp while a file is too new to tell from its next change, or if it links to itself', async () => {
  const set = tempFolder({ '1/1_1.png': 'one' });
  const now = vi.spyOn(Date, 'now').mockReturnValue(statSync(join(set, '1/1_1.png')).ctimeMs + 1);
  expect(await stampOf(set)).toBeNull();
  now.mockRestore();
  await settledStamp(set);
  symlinkSync(set, join(set, '1/loop'), 'junction');
  expect(await stampOf(set)).toBeNull();
});

test('a stamp is the same when a second thread is started for it', async () => {
  const set = tempFolder(Object.fromEntries([1, 2, 3, 4, 5].map((level) => [`${level}/1_1.png`, 'x'])));
  const alone = await settledStamp(set);
  const slow = vi.spyOn(performance, 'now').mockReturnValueOnce(0).mockReturnValue(1000);
  const shared = await stampOf(set);
  slow.mockRestore();
  expect(shared).toBe(alone);
});
