// The form for one test, beside its preview. It covers the panel, so that it is left only by Save or Cancel.
import { useMemo, useRef, useState } from 'preact/hooks';
import { copyTest, getKey } from '../../../engine/config/edit.js';
import type { YamlData } from '../../../engine/config/edit.js';

import type { Mapping } from '../../../engine/config/editing/data.js';
import type { Test } from '../../../engine/model/test.js';
import { imageSetsOf } from '../../../engine/image-set.js';
import { hasErrors } from '../../../engine/problem.js';
import type { Problem } from '../../../engine/problem.js';
import { count } from '../../../engine/words.js';
import { useAsyncAction } from '../../screens/async-action.js';
import { bundleOfSet, readImages, setNames } from '../device-contents.js';
import type { BundleCatalogue, Panel } from '../device-contents.js';
import { saveEdit } from '../participants/edits.js';
import type { EditedFile } from '../participants/file-edits.js';
import { Button } from '../parts/controls.js';
import { ConfirmDialog, Modal } from '../parts/dialog.js';
import { Failure, Notice, sentence } from '../parts/layout.js';
import { useLoaded } from '../parts/use-loaded.js';
import { ButtonsCard, ExitCard, SecondaryCard } from './button-cards.js';
import { checkOnImages, parseDraft } from './check-draft.js';
import { draftOf, isChanged, recipeNamedBy, withDraft, withValue } from './draft.js';
import { textAt } from './fields.js';
import type { TestForm } from './fields.js';
import { MethodCard } from './method-card.js';
import { followingSet, newDraft } from './new-draft.js';
import {
  SeedCard,
  GeneralCard,
  showsFieldsFor,
  OtherKeysCard,
  ScreenCard,
  TimingCard,
} from './option-cards.js';
import { Preview } from './preview.js';

interface TestEditorProps {
  panel: Panel;
  file: EditedFile;
  /** The test's index in the file. An index past the last test adds a new one. */
  index: number;
  onClose: () => void;
}

/** Edits one test of a participant's file, checks it at each change, and saves it on the device. */
export function TestEditor({ panel, file, index, onClose }: TestEditorProps) {
  const { mayEdit } = panel.link.device;
  const { busy, error, run } = useAsyncAction();
  const [opened] = useState(() => draftOf(file, index) ?? newDraft(panel, setNames(panel)[0] ?? ''));
  const { form, sets, absent, checked } = useTestForm(panel, file, index, opened);
  const [uses] = useState(() => getKey(file.text, ['tests', index, 'use']));
  // Only a device that may edit has the study file, and so the keys of a shared test.
  const known = uses === undefined || file.study !== null;

  const [leaving, setLeaving] = useState(false);
  const fields = useRef<HTMLElement>(null);
  const name = file.config.tests[index]?.name ?? 'New test';

  const leave = () => (isChanged(form.draft, opened) ? setLeaving(true) : onClose());
  const showProblem = () => {
    const first = fields.current?.querySelector('.problem.bad') ?? fields.current?.querySelector('.problem');
    first?.scrollIntoView({ block: 'center' });
  };
  const save = async () => {
    await panel.change(() => saveEdit(panel, file, withDraft(file, index, form.draft)));
    onClose();
  };

  return (
    <Modal name={name} size="whole" onCancel={leave}>
      <header class="bar">
        <button class="outlined" onClick={leave}>
          {mayEdit ? 'Cancel' : 'Back'}
        </button>
        <h1>
          {name} <span>{file.name}</span>
        </h1>
        {mayEdit && (
          <button
            class="filled"
            disabled={busy || !checked}
            onClick={() => (hasErrors(form.problems) ? showProblem() : run(save))}
          >
            Save
          </button>
        )}
      </header>
      <div class="editor">
        <main ref={fields} class="sheet">
          {typeof uses === 'string' && (
            <Notice tone="neutral">
              <strong>This uses the shared test “{uses}”.</strong>{' '}
              {known
                ? `Only what differs is saved, and only for ${file.name}.`
                : 'Its other settings are in the study file.'}
            </Notice>
          )}
          {known ? (
            <fieldset class="stack" disabled={!mayEdit}>
              <GeneralCard form={form} sets={setNames(panel)} />
              {showsFieldsFor(form, 'staircases', 'mocs') && <MethodCard form={form} />}
              <OtherKeysCard form={form} />
              {showsFieldsFor(form, 'timing', 'movie', 'nextButton') && <TimingCard form={form} />}
              <ScreenCard form={form} />
              {showsFieldsFor(form, 'buttons', 'respondOn', 'showButtons') && <ButtonsCard form={form} />}
              <ExitCard form={form} />
              {showsFieldsFor(form, 'secondary') && <SecondaryCard form={form} />}
              <SeedCard form={form} />
            </fieldset>
          ) : (
            <pre class="card">{copyTest(file.text, index)}</pre>
          )}
        </main>
        <aside class="sheet">
          <Failure error={error} />
          {form.test && <Preview test={form.test} sets={sets} />}
          {checked && known && <Verdict problems={form.problems} absent={absent} onShow={showProblem} />}
        </aside>
      </div>
      {leaving && (
        <ConfirmDialog
          title="Discard your changes?"
          action="Discard"
          danger
          onConfirm={() => Promise.resolve().then(onClose)}
          onClose={() => setLeaving(false)}
        >
          <p>They have not been saved.</p>
        </ConfirmDialog>
      )}
    </Modal>
  );
}

/**
 * Reads those of these image sets that are on the device. While they are being read, `sets` is empty and `checked` is
 * false. A test that names a recipe runs only on the versions that its facts are true of, so no older one is read.
 */
function useSets(panel: Panel, names: string[], test: Test | null) {
  const drawn = panel.recipes.find(({ facts }) => facts.name === test?.recipe?.name)?.bundles;
  const bundles = names.flatMap((name) => {
    const hash = drawn?.find((set) => set.name === name)?.hash;
    const bundle = hash === undefined ? bundleOfSet(panel, name) : panel.bundles.get(hash);
    return bundle ? [{ name, bundle }] : [];
  });
  const key = JSON.stringify(bundles.map(({ name, bundle }) => [name, bundle.hash]));
  const { value, error } = useLoaded(async () => {
    const read = await Promise.all(
      bundles.map(async ({ name, bundle }) => [name, await readImages(bundle)] as const),
    );
    return { key, sets: new Map(read) };
  }, [key]);
  const sets = value?.key === key ? value.sets : NO_SETS;
  return {
    sets,
    absent: names.filter((name) => !sets.has(name)),
    checked: value?.key === key || error !== null,
  };
}

const NO_SETS: ReadonlyMap<string, BundleCatalogue> = new Map();

function useTestForm(panel: Panel, file: EditedFile, index: number, opened: Mapping) {
  const [draft, setDraft] = useState(opened);
  const stashed = useRef(new Map<string, YamlData | undefined>());
  // A read-only device lacks the study file, whose display the test may need.
  const parsed = useMemo(
    () =>
      panel.link.device.mayEdit
        ? parseDraft(draft, file)
        : { test: file.config.tests[index] ?? null, problems: [] },
    [draft],
  );
  const lastValid = useRef<Test | null>(file.config.tests[index] ?? null);
  const test = (lastValid.current = parsed.test ?? lastValid.current);
  const recipe = recipeNamedBy(draft, test);
  const images = recipe !== null && test?.recipe ? test.images : textAt({ draft }, ['images']);

  const { sets, absent, checked } = useSets(
    panel,
    [...new Set([images, ...(test ? imageSetsOf(test) : [])])].filter(Boolean),
    test,
  );
  const problems = useMemo(
    () => [...parsed.problems, ...(parsed.test ? checkOnImages(parsed.test, draft, sets, file) : [])],
    [parsed, sets],
  );

  const set: TestForm['set'] = (path, value) => setDraft((current) => withValue(current, path, value));
  const stash: TestForm['stash'] = (key, value) => {
    stashed.current.set(key, draft[key]);
    set([key], value);
  };
  const followSet: TestForm['followSet'] = (chosen) => {
    const isNew = index >= file.config.tests.length;
    if (isNew) setDraft((current) => followingSet(current, panel, images, chosen));
  };
  const unstash = (key: string) => stashed.current.get(key);
  const form: TestForm = {
    draft,
    opened,
    problems,
    test,
    recipe,
    images: sets.get(images) ?? null,
    set,
    stash,
    unstash,
    followSet,
  };
  return { form, sets, absent, checked };
}

function Verdict(props: { problems: Problem[]; absent: string[]; onShow: () => void }) {
  const { problems, absent, onShow } = props;
  if (problems.length > 0) {
    const failed = problems.find(({ severity }) => severity === 'error');
    return (
      <Notice tone={failed ? 'bad' : 'caution'} actions={<Button onClick={onShow}>Show</Button>}>
        {failed
          ? `This test has errors, so it can't be saved: ${sentence(failed.message)}`
          : `${count(problems.length, 'warning')}. The test can still run.`}
      </Notice>
    );
  }
  return absent.length === 0 ? (
    <Notice tone="good">No problems found.</Notice>
  ) : (
    <Notice tone="caution">
      This device lacks the image set {absent.join(', ')}, so its levels have not been checked.
    </Notice>
  );
}
