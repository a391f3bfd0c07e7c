// The random choices that arrange a trial: the alternative at which its stimulus is, and its companions' pictures.
import { setNamed } from '../image-set.js';
import type { Images } from '../image-set.js';
import { companionsOf } from '../model/companions.js';
import type { Condition, Test } from '../model/test.js';
import type { Trial } from '../model/trial.js';
import { evenlyBelow, pickOne } from '../random.js';
import type { Random } from '../random.js';

/**
 * Returns the arrangement of a trial, drawn afresh, or null if a set lacks a companion's level. No companion repeats a
 * picture while its level has others, since two that were alike would mark the stimulus as the odd one.
 */
export function arrangeTrial(
  { test, images }: { test: Test; images: Images },
  condition: Condition | null,
  level: string,
  random: Random,
): Pick<Trial, 'alternative' | 'companions'> | null {
  const alternative = test.alternatives && 1 + evenlyBelow(random, test.alternatives.length);
  const used = new Set<string>();
  const companions = companionsOf(test, { condition, alternative, level }, (name, wanted) => {
    const set = setNamed(images, name);
    const [folder = ''] = wanted === undefined ? (set?.keys() ?? []) : [wanted];
    const paths = (set?.get(folder) ?? []).map((picture) => `${folder}/${picture}`);
    const unused = paths.filter((path) => !used.has(`${name}/${path}`));
    const path = pickOne(unused.length > 0 ? unused : paths, random) ?? '';
    used.add(`${name}/${path}`);
    return path;
  });
  if (companions.some(({ path }) => path === '')) return null;
  return { ...(alternative && { alternative }), ...(companions.length > 0 && { companions }) };
}
