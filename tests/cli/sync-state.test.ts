import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Client } from '../../src/cli/sync/client/client.js';
import { openState } from '../../src/cli/sync/state.js';
import { ROOT, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';

test.each(['sync-v1.json', 'sync-v1-dated.json'])(
  'the stored state %s opens whole, and saving it loses nothing',
  async (name) => {
    const { env } = await testDaemon();
    const client = new Client(env.PSYPAD_SERVER, env.PSYPAD_TOKEN);
    const key = `owner since ${(await client.get('account')).createdAt}`;
    const [stored] = Object.values(
      JSON.parse(readFileSync(join(ROOT, 'fixtures/stored', name), 'utf8')).daemons,
    );
    const dir = tempFolder({
      '.psypad/sync.json': JSON.stringify({ format: 1, daemons: { [key]: stored } }),
    });

    const { state, save } = await openState(dir, client);
    expect(state.files.get('p01')).toEqual({
      hash: new Map(stored.participants).get('p01'),
      at: new Map(stored.savedAt).get('p01'),
    });
    await save();
    expect(JSON.parse(readFileSync(join(dir, '.psypad/sync.json'), 'utf8'))).toMatchObject({
      format: 1,
      daemons: { [key]: stored },
    });
  },
);
