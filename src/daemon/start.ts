import { createServer } from 'node:http';
import { messageOf } from '../engine/problem.js';
import type { LogListing } from '../engine/protocol.js';
import { packagePath } from '../installation.js';
import { createApp } from './http/app.js';
import { logListing } from './logs/pages.js';
import { listen, origin } from './network/listener.js';
import { ensureOwner } from './rules/accounts.js';
import { Sightings } from './rules/devices.js';
import { GuessLimit } from './rules/guess-limit.js';
import { openDataFolder } from './store/data-folder.js';

export interface DaemonOptions {
  /** The data folder, which is made if need be. */
  data: string;
  /** 0 takes any free port. */
  port: number;
  /** 127.0.0.1 if absent. */
  host?: string;
  /** The folder of the built player, if not this package's own. */
  player?: string;
  /** Gets each line of the daemon's own log. */
  log?: (message: string) => void;
  /** Called for each log that is stored or replaced, once it is on disk. */
  onLog?: (log: LogListing, text: string) => void;
}

export interface Daemon {
  /** The player's address, with no final slash. */
  url: string;
  ownerToken: string;
  /** Finishes the requests in flight, and frees the data folder. */
  close: () => Promise<void>;
}

export async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { log = () => undefined, host = '127.0.0.1' } = options;
  const data = await openDataFolder(options.data, { warn: log, onLockLost: () => process.exit(1) });
  try {
    const ownerToken = await ensureOwner(data);
    const sightings = new Sightings(data);
    data.logs.listeners.add((entry, text) => setImmediate(() => options.onLog?.(logListing(entry), text)));
    const app = createApp(
      {
        data,
        sightings,
        logins: new GuessLimit({ fromAddress: 10, atTarget: 50 }),
        pairings: new GuessLimit({ fromAddress: 10, atTarget: 300 }),
        playerUrl: (request) => `${request.protocol}://${request.host}`,
        log,
      },
      { player: options.player ?? packagePath('dist/player'), trustProxy: false, extras: [] },
    );
    const listener = await listen(createServer(app), host, options.port);
    const url = origin('http', host, listener.port);
    data.announce(url);
    const close = async () => {
      data.announce();
      await listener.close();
      await sightings.save().catch((error: unknown) => log(messageOf(error)));
      await data.close();
    };
    return { url, ownerToken, close };
  } catch (error) {
    await data.close();
    throw error;
  }
}
