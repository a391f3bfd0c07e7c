// Loaded into a measured process with --import. As it ends, it writes down the most memory that it ever held.
import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  process.on('exit', () =>
    writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS / 1024)),
  );
}
