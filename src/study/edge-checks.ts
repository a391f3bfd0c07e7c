// Whether the edge of a lab's own pictures shows which alternative has the stimulus. Recipes say what background they draw
// on, and the engine checks that. For other pictures it takes their pixels, which only the study's folder has.
import { SAME_LEVEL, setOfSource } from '../engine/model/companions.js';
import { taskOf } from '../engine/model/task.js';
import type { Test } from '../engine/model/test.js';
import { errorAt, warningAt } from '../engine/problem.js';
import type { AtKey, Problem } from '../engine/problem.js';
import type { Rgb } from './images/edge-colour.js';

/**
 * Returns a problem if a test's stimuli have another background than the other alternatives. `pathOf` gives an image
 * set's folder or zip, or undefined for one that is not here or has errors.
 */
export async function checkEdges(
  test: Test,
  pathOf: (set: string) => string | undefined,
): Promise<Problem<AtKey>[]> {
  const { alternatives, reference, background, name } = test;
  const areDrawn = test.recipe && (!reference?.images || reference.recipe);
  if (!alternatives || taskOf(test).kind !== 'choose' || areDrawn) return [];
  const { areAlike, edgeColourOf } = await import('./images/edge-colour.js');
  const edgeOf = (set: string, level?: string) => {
    const path = pathOf(set);
    return path === undefined
      ? null
      : edgeColourOf(path, level === SAME_LEVEL ? undefined : level, background);
  };
  const pairs = (test.conditions ?? [null]).map((condition) => ({
    own: condition?.images ?? test.images,
    other: reference && setOfSource(test, reference, condition),
  }));
  for (const { own, other } of new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()) {
    const stimuli = await edgeOf(own);
    if (!stimuli || stimuli.isFlat) continue;
    const beside = other
      ? (await edgeOf(other, reference?.level))?.rgb
      : [...Buffer.from(background.slice(1), 'hex')];
    if (!beside || areAlike(stimuli.rgb, beside)) continue;
    const theirs = hexOf(stimuli.rgb);
    if (other) {
      const message = `"${name}" has a reference that gives the answer away: its corners are ${hexOf(beside)}, and those of the stimuli are ${theirs}`;
      return [errorAt('reference-gives-answer', ['reference'], message, 'Make both on the same background.')];
    }
    const message = `"${name}" has the background ${background}, but the corners of its stimuli are ${theirs}, so their edge shows which alternative is right`;
    return [
      warningAt(
        'stimulus-edge-shows',
        ['background'],
        message,
        `Write background: "${theirs}", or give a reference.`,
      ),
    ];
  }
  return [];
}

function hexOf(rgb: Rgb): string {
  return `#${Buffer.from(rgb).toString('hex')}`;
}
