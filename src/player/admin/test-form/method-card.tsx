// The original's procedures: staircases, or a count of trials beside each of the image set's levels. Any other is
// among the test's other keys.
import { childOf, without } from '../../../engine/config/editing/data.js';
import type { Mapping } from '../../../engine/config/editing/data.js';
import { headingsFor } from '../../../engine/model/task-words.js';
import { sortLevels } from '../../../engine/order.js';
import { count } from '../../../engine/words.js';
import { Button, Segments } from '../parts/controls.js';
import { Card } from '../parts/layout.js';
import { STAIRCASE_FIELDS, valueAt } from './draft.js';
import { Flag, listAt, Numeral, OtherKeys, ProblemsAt, Text, textAt } from './fields.js';
import type { TestForm } from './fields.js';

const KEYS = { Staircase: 'staircases', MOCS: 'mocs' } as const;

/** The keys of a staircase that a recipe gives, unless the test narrows them. */
const RANGE_KEYS = ['min', 'max'];

/**
 * Lets the admin choose between a staircase, constant stimuli and another procedure, and shows the chosen one's fields.
 */
export function MethodCard({ form }: { form: TestForm }) {
  const method = form.draft.mocs ? 'MOCS' : form.draft.staircases ? 'Staircase' : 'Other';
  const levels = sortLevels(form.images?.levels.keys() ?? []);
  const choose = (chosen: typeof method) => {
    if (chosen === method) return;
    if (method !== 'Other') form.stash(KEYS[method], undefined);
    if (chosen === 'Other') return;
    const staircase = newStaircase(form.test?.harder ? levels.toReversed() : levels);
    const fromRecipe = form.recipe === null ? [] : RANGE_KEYS;
    const fresh = chosen === 'MOCS' ? { levels: {} } : [without(staircase, fromRecipe)];
    form.set([KEYS[chosen]], form.unstash(KEYS[chosen]) ?? fresh);
  };
  return (
    <Card
      title="Method"
      action={
        <Segments label="Method" names={['Staircase', 'MOCS', 'Other']} pressed={[method]} onPress={choose} />
      }
    >
      {method === 'MOCS' && <Mocs form={form} levels={levels} />}
      {method === 'Staircase' && <Staircases form={form} levels={levels} />}
      {method === 'Other' && <p class="aside">The procedure is written under Other keys, below.</p>}
    </Card>
  );
}

interface MethodFieldsProps {
  form: TestForm;
  /** The image set's own levels, in order. */
  levels: string[];
}

function Mocs({ form, levels }: MethodFieldsProps) {
  const at = ['mocs', 'levels'];
  const counted = (draft: Mapping) => Object.keys(valueAt(draft, at) ?? {});
  // A level that the set lacks stays in view, so that its count can be cleared.
  const shown = sortLevels(
    new Set([...levels, ...counted(form.draft), ...(form.images ? [] : counted(form.opened))]),
  );
  const trials = counted(form.draft).reduce(
    (sum, level) => sum + (Number(textAt(form, [...at, level])) || 0),
    0,
  );
  return (
    <>
      <p class="aside">Trials at each level: {count(trials, 'trial')} in all.</p>
      <div class="fields">
        {shown.map((level) => (
          <Numeral
            key={level}
            form={form}
            at={[...at, level]}
            label={`Level ${level}`}
            placeholder="0"
            span={3}
          />
        ))}
        <ProblemsAt form={form} at={at} />
      </div>
      <div class="fields">
        <Flag form={form} at={['mocs', 'noRepeats']} label="Never the same level twice running" span={12} />
      </div>
    </>
  );
}

function Staircases({ form, levels }: MethodFieldsProps) {
  const rules = listAt(form, ['staircases']);
  const range = levels.length > 12 ? [...levels.slice(0, 6), '…', ...levels.slice(-3)] : levels;
  return (
    <>
      <p class="aside">
        {form.test?.harder ? 'Higher' : 'Lower'} levels are harder.{' '}
        {levels.length > 0 && `This set has ${range.join(', ')}.`}
      </p>
      {rules.map((rule, index) => {
        const at = ['staircases', index];
        const number = (key: string, label: string) => (
          <Numeral
            form={form}
            at={[...at, key]}
            label={label}
            placeholder={form.recipe !== null && RANGE_KEYS.includes(key) ? "The recipe's" : undefined}
            span={4}
          />
        );
        const steps = childOf(rule, 'steps');
        const reversals = typeof steps === 'string' ? steps.split(/[\s,]+/).filter(Boolean).length : 0;
        return (
          <div key={index} class="part" role="group" aria-label={`Staircase ${index}`}>
            <header>
              <h3>
                Staircase {index} <span class="aside">{count(reversals, 'reversal')}</span>
              </h3>
              {rules.length > 1 && (
                <Button kind="quiet" onClick={() => form.set(at, undefined)}>
                  Remove
                </Button>
              )}
            </header>
            <div class="fields">
              {number('start', 'Start level')}
              {number('min', 'Minimum level')}
              {number('max', 'Maximum level')}
              <Text form={form} at={[...at, 'steps']} label="Steps, one before each reversal" span={12} />
              {number('correctToHarder', `${headingsFor(form.test ?? {}).correct} to get harder`)}
              {number('wrongToEasier', `${headingsFor(form.test ?? {}).wrong} to get easier`)}
              {number('limitHits', 'Limit hits to finish')}
              <ProblemsAt form={form} at={at} />
            </div>
            <OtherKeys form={form} at={at} fields={STAIRCASE_FIELDS} />
          </div>
        );
      })}
      <ProblemsAt form={form} at={['staircases']} />
      <Button onClick={() => form.set(['staircases', rules.length], rules.at(-1))}>Add staircase</Button>
    </>
  );
}

/** Returns a staircase that stays on the set's levels, if they are evenly spaced. `levels` has the easiest last. */
function newStaircase(levels: string[]): Mapping {
  const whole = levels.filter((level) => /^-?\d+$/.test(level));
  const [hardest = '', next] = whole;
  const start = whole.at(-1) ?? '';
  const [min, max] = Number(hardest) < Number(start) ? [hardest, start] : [start, hardest];
  const step = next ? Math.abs(Number(next) - Number(hardest)) : 1;
  const steps = [2, 2, 1, 1, 1, 1].map((times) => times * step).join(', ');
  return { start, min, max, steps, correctToHarder: '2', wrongToEasier: '1', limitHits: '4' };
}
