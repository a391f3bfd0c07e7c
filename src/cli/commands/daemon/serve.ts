import type { Command } from 'commander';
import { defaultDataFolder } from '../../../daemon/locations.js';
import { numberIn, withExamples } from '../../options.js';
import { note, print } from '../../views/output.js';

export function define(command: Command): void {
  withExamples(command, 'psypad serve')
    .option('--data <dir>', 'the data folder', defaultDataFolder())
    .option('--port <n>', 'the port; 0 takes any free one', numberIn(0, 65535), 8642)
    .action(async (options: { data: string; port: number }) => {
      const { startDaemon } = await import('../../../daemon/start.js');
      const daemon = await startDaemon({ ...options, log: note });
      const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
      print(daemon.url);
      await stopped;
      await daemon.close();
    });
}
