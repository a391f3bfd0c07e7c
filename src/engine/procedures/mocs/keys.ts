import * as z from 'zod';
import { mapping, shorthand } from '../../keys/shapes.js';
import { flag, refuser, wholeNumber } from '../../keys/values.js';
import { LIMITS } from '../../limits.js';
import type { MocsSettings } from '../../model/procedure-settings.js';
import { byCodePoint } from '../../order.js';

const mocs = mapping({
  levels: shorthand(
    { type: 'string' },
    readLevelList,
    z.record(z.string(), wholeNumber(0, LIMITS.mocsTrials)),
  ).describe('The number of trials at each level.'),
  noRepeats: flag.default(false).describe('Never the same level twice running.'),
}).transform(({ levels, noRepeats }, context): MocsSettings => {
  const counts = Object.entries(levels)
    .filter(([, trials]) => trials > 0)
    .map(([name, trials]) => ({ level: name.trim().normalize('NFC'), trials }))
    .sort((a, b) => byCodePoint(a.level, b.level));
  const total = counts.reduce((sum, { trials }) => sum + trials, 0);
  const crowded = counts.find(({ trials }) => trials > Math.ceil(total / 2));
  if (total === 0 || total > LIMITS.mocsTrials) {
    const hint = `A test takes from 1 to ${LIMITS.mocsTrials} trials, as in { low: 10, high: 10 }.`;
    refuser(context, 'levels')('bad-trial-count', `comes to ${total} trials`, hint);
  } else if (noRepeats && crowded) {
    const message = `can't be met: level ${crowded.level} has ${crowded.trials} of the ${total} trials`;
    const hint =
      'No level may have more than half of them, rounded up. Change the counts, or remove noRepeats.';
    refuser(context, 'noRepeats')('no-repeats-impossible', message, hint);
  }
  return { method: 'mocs', levels: counts, noRepeats };
});

/** Reads the original's spelling of the levels, which is `low:10,med:10`. */
function readLevelList(typed: string, context: z.RefinementCtx): Record<string, string> {
  const counts = new Map<string, string>();
  for (const pair of typed.split(',').filter((part) => part.trim() !== '')) {
    const [, name = '', trials = ''] = /^(.+):([^:]+)$/.exec(pair.trim()) ?? [];
    if (name === '' || counts.has(name.trim())) {
      const hint = 'Give each level once, with its number of trials: "low:10,med:10".';
      return refuser(context)('bad-levels', `has "${pair.trim()}"`, hint);
    }
    counts.set(name.trim(), trials);
  }
  return Object.fromEntries(counts);
}

export const keys = { mocs: mocs.optional().describe('The method of constant stimuli.') };
