// The designs of the manual as studies, just as they are printed there.
import { parse, stringify } from 'yaml';
import { tempFolder } from './cli.js';
import { blocksOf } from './docs.js';
import { DISPLAY } from './recipes.js';

const BLOCKS = blocksOf('docs/designs.md', 'yaml');

/** A study of the design whose first recipe has this name. A low `ppi` keeps its pictures small. */
export function designStudy(name, ppi = 264) {
  const from = BLOCKS.findIndex((block) => block.startsWith(`# stimuli/${name}.yaml`));
  const to = BLOCKS.findIndex((block, index) => index > from && block.startsWith('tests:'));
  const recipes = BLOCKS.slice(from, to).map((block) => [/stimuli\/\S+/.exec(block)[0], block]);
  const [test] = parse(BLOCKS[to]).tests;
  return tempFolder({
    'study.yaml': `id: ${name}\ndisplay: ${JSON.stringify({ ...DISPLAY, ppi })}`,
    ...Object.fromEntries(recipes),
    'participants/p01.yaml': stringify({ start: '2020-01-01', tests: [{ ...test, seed: 1 }] }),
  });
}
