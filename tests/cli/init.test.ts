import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readStudyIn } from '../../src/study/participant-file.js';
import { psypad, tempFolder } from '../support/cli.js';

test('a new study has no problems, not even warnings', async () => {
  const cwd = tempFolder();
  await psypad(['init', 'my study'], { cwd });
  const args = ['validate', 'my study', '--format', 'json'];
  expect((await psypad(args, { cwd })).json()).toMatchObject({ ok: true, problems: [] });

  const folder = join(cwd, 'my study', 'participants');
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(folder, 'p01.yaml'), 'utf8'));
  expect(JSON.parse(readFileSync(join(folder, schema), 'utf8')).properties).toHaveProperty('tests');
});

test('init changes nothing in a folder that already holds one of its files', async () => {
  const cwd = tempFolder({ 'participants/p01.yaml': '# mine' });
  expect(await psypad(['init'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('p01.yaml'),
  });
  expect(readdirSync(cwd, { recursive: true })).toHaveLength(2);
});

test('each new study has its own id, and the name of its folder', async () => {
  const cwd = tempFolder();
  await Promise.all([
    psypad(['init', 'a/No #1'], { cwd }),
    psypad(['init', 'b/No #1', '--example', 'home'], { cwd }),
  ]);
  const [plain, home] = await Promise.all(
    ['a', 'b'].map((parent) => readStudyIn(join(cwd, parent, 'No #1'))),
  );
  expect([plain.settings.name, home.settings.name]).toEqual(['No #1', 'No #1']);
  expect(new Set([plain.id, home.id, null]).size).toBe(3);

  await psypad(['draw', 'b/No #1'], { cwd });
  expect((await psypad(['validate', 'b/No #1', '--format', 'json'], { cwd })).json()).toMatchObject({
    ok: true,
    problems: [],
  });
});
