// The random choices that arrange a trial: the alternative at which its stimulus is, and its companions' pictures.
import { setNamed, stimulusPath } from '../image-set.js';
import type { Images, Stimulus } from '../image-set.js';
import { companionsOf } from '../model/companions.js';
import type { Condition, Test } from '../model/test.js';
import type { Trial } from '../model/trial.js';
import { evenlyBelow, pickOne } from '../random.js';
import type { Random } from '../random.js';

/**
 * Returns the arrangement of a trial, drawn afresh, or null if a set lacks a companion's level. While a level has
 * other pictures, no two alternatives show the same one, since that would mark the others as odd. Extras avoid only each
 * other's, so that they tell nothing of the stimulus.
 */
export function arrangeTrial(
  { test, images }: { test: Test; images: Images },
  condition: Condition | null,
  stimulus: Stimulus,
  random: Random,
): Pick<Trial, 'alternative' | 'companions'> | null {
  const alternative = test.alternatives && 1 + evenlyBelow(random, test.alternatives.length);
  const used = new Set([`reference ${condition?.images ?? test.images}/${stimulusPath(stimulus)}`]);
  const { level } = stimulus;
  const companions = companionsOf(test, { condition, alternative, level }, (name, wanted, role) => {
    const set = setNamed(images, name);
    const [folder = ''] = wanted === undefined ? (set?.keys() ?? []) : [wanted];
    const paths = (set?.get(folder) ?? []).map((picture) => `${folder}/${picture}`);
    const unused = paths.filter((path) => !used.has(`${role} ${name}/${path}`));
    const path = pickOne(unused.length > 0 ? unused : paths, random) ?? '';
    used.add(`${role} ${name}/${path}`);
    return path;
  });
  if (companions.some(({ path }) => path === '')) return null;
  return { ...(alternative && { alternative }), ...(companions.length > 0 && { companions }) };
}
