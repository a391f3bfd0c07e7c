import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { whyNameIsInvalid, nameKey } from '../../engine/names.js';
import { UserError } from '../../engine/problem.js';
import type { Changes, ChangesReceipt, ImageSetListing } from '../../engine/protocol.js';
import { byteSize, count } from '../../engine/words.js';
import { formatOption, withExamples } from '../options.js';
import { connect } from '../sync/client/connect.js';
import { deliverSet, readSet } from '../sync/image-sets.js';
import { withTempFolder } from '../sync/temp-folder.js';
import { shortHash } from '../sync/views.js';
import { printResult } from '../terminal/output.js';
import { printProblems } from '../terminal/problems.js';

/** Defines `psypad upload`, which adds one image set to the daemon's library, or replaces its current version. */
export function define(command: Command): void {
  withExamples(command, 'psypad upload stimuli/glass', 'psypad upload new-glass.zip --name glass')
    .argument('<path>', 'a folder or zip')
    .option('--name <name>', "what tests call it; by default, the folder's or zip's own name")
    .addOption(formatOption())
    .action(async (path: string, options: { name?: string; format: string }) => {
      const name = (options.name ?? basename(resolve(path)).replace(/\.zip$/i, '')).normalize('NFC');
      const fault = whyNameIsInvalid(name);
      if (fault)
        throw new UserError(`"${name}" can't name an image set: ${fault}`, 'Give another with --name.');

      const client = await connect();
      const library = await client.get<ImageSetListing[]>('images');
      const before = library.find((set) => nameKey(set.name) === nameKey(name));
      const { hash, bytesSent, warnings } = await withTempFolder(async (scratch) => {
        const set = await readSet({ name, path }, before ? null : scratch);
        return { ...(await deliverSet(client, set, library, scratch)), warnings: set.problems };
      });
      const changes: Changes = { images: [{ name, hash }] };
      const [listing] = (await client.post<ChangesReceipt>('changes', changes)).images as [ImageSetListing];

      const result = !before ? 'added' : before.hash === hash ? 'unchanged' : 'replaced';
      if (options.format === 'text') printProblems(warnings);
      printResult(options.format, { ...listing, result, bytesSent, warnings }, ({ files, levels, bytes }) => {
        const facts = `${count(levels.length, 'level')}, ${count(files, 'file')}, ${byteSize(bytes)}`;
        const what = { added: 'is in the library', replaced: 'has a new version', unchanged: 'is unchanged' }[
          result
        ];
        return `${listing.name} ${what}: ${facts} (${shortHash(hash)}).${bytesSent === 0 ? ' No images were sent.' : ''}`;
      });
    });
}
