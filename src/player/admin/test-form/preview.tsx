// The test's screens as this device will show them, drawn by the stage's own canvas and controls.
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { firstPictures, framesAt } from '../../../engine/image-set.js';
import type { PictureName } from '../../../engine/image-set.js';
import { BACKGROUND_PICTURE, EMPTY_SCENE, sceneOfMoment } from '../../../engine/model/scene.js';
import type { Scene } from '../../../engine/model/scene.js';
import { mainPromptOf, sampleTrial, scriptOf } from '../../../engine/model/script.js';
import type { Script } from '../../../engine/model/script.js';
import { showsStimuli } from '../../../engine/model/test.js';
import type { Test } from '../../../engine/model/test.js';
import { sortLevels } from '../../../engine/order.js';
import { procedureOf } from '../../../engine/procedures/registry.js';
import { StartScreen } from '../../screens/start.js';
import { textColorOn, startScreenLayout } from '../../screens/test.js';
import { spritesOf, StageCanvas } from '../../stage/canvas.js';
import { Controls } from '../../stage/controls.js';
import type { BundleCatalogue } from '../device-contents.js';
import { Button, Segments, SelectField } from '../parts/controls.js';
import { Modal } from '../parts/dialog.js';
import { useWindowSize } from '../parts/use-window-size.js';
import { usePictures } from './use-pictures.js';
import type { BundleFile, DecodedPictures } from './use-pictures.js';

type PreviewTab = 'Start' | 'Trial' | 'Secondary' | 'Next';

/** Shows one screen of a test that is being edited, with a choice of the screen, the condition and the level. */
export function Preview({ test, sets }: { test: Test; sets: ReadonlyMap<string, BundleCatalogue> }) {
  const [wanted, setWanted] = useState<PreviewTab>('Trial');
  const [chosen, setChosen] = useState('');
  const [named, setNamed] = useState('');
  const [fullSize, setFullSize] = useState(false);
  const tabs = (
    ['Start', test.images ? 'Trial' : null, test.secondary && 'Secondary', test.nextButton && 'Next'] as const
  ).filter((tab) => typeof tab === 'string');
  const tab = [wanted, 'Trial' as const].find((one) => tabs.includes(one)) ?? 'Start';
  const { conditions = [] } = test;
  const condition = conditions.find(({ name }) => name === named) ?? conditions[0];
  const own = sets.get(test.images);
  const images = sets.get(condition?.images ?? test.images);
  const levels = sortLevels(images?.levels.keys() ?? []);
  const level =
    [chosen, showsStimuli(test) ? procedureOf(test.procedure).sampleLevel(test.procedure) : ''].find((one) =>
      levels.includes(one),
    ) ??
    levels.at(-1) ??
    '';
  const [name = ''] = images?.levels.get(level)?.keys() ?? [];
  const scene = useMemo(
    () =>
      sceneOfTab(
        scriptOf(
          test,
          sampleTrial(test, {
            condition,
            stimulus: { level, name },
            pick: firstPictures((set) => sets.get(set)),
          }),
        ),
        tab,
      ),
    [test, sets, condition, level, name, tab],
  );
  const topPictures = usePictures(own ? topFilesOf(own) : []);
  const files = scene.pictures.map((picture) => fileToShow(sets, picture));
  const scenePictures = usePictures(files.filter((file) => file !== null));
  const shown = { test, tab, scene, topPictures, scenePictures };

  return (
    <section class="preview stack" aria-label="Preview">
      <Segments label="Screen to preview" names={tabs} pressed={[tab]} onPress={setWanted} />
      <PreviewScreen {...shown} />
      <div class="fields">
        {condition && (
          <SelectField
            label="Condition shown"
            span={12}
            choices={conditions.map(({ name }) => [name, name])}
            value={condition.name}
            onChange={setNamed}
          />
        )}
        {levels.length > 0 && (
          <SelectField
            label="Level shown"
            span={6}
            choices={levels.map((name) => [name, name])}
            value={level}
            onChange={setChosen}
          />
        )}
        <Button onClick={() => setFullSize(true)}>Full size</Button>
      </div>
      {fullSize && (
        <Modal name="Preview at full size" size="whole" onCancel={() => setFullSize(false)}>
          <PreviewScreen {...shown} />
          <button class="cover" aria-label="Close the preview" onClick={() => setFullSize(false)}>
            <span>Tap anywhere to go back</span>
          </button>
        </Modal>
      )}
    </section>
  );
}

/** Returns the scene for a tab. The form lays out the main buttons, so a trial is always drawn with them. */
function sceneOfTab(script: Script, tab: PreviewTab): Scene {
  if (tab === 'Trial') return { ...sceneOfMoment(script, 'stimulus'), prompt: mainPromptOf(script) };
  return tab === 'Secondary' ? sceneOfMoment(script, 'secondary') : EMPTY_SCENE;
}

/** Returns the file to show for a picture of a scene. A movie that ramps on starts blank, so its middle is taken. */
function fileToShow(
  sets: ReadonlyMap<string, BundleCatalogue>,
  { set, path }: PictureName,
): BundleFile | null {
  const images = sets.get(set);
  const frames = images ? framesAt(images, path) : [];
  const entry = frames[Math.floor(frames.length / 2)];
  return images && entry ? { name: `${set}/${path}`, hash: images.hash, entry } : null;
}

/** Returns the pictures at the top of a set, each under its own name. */
function topFilesOf({ hash, top }: BundleCatalogue): BundleFile[] {
  return [...top].filter(([name]) => name.endsWith('.png')).map(([name, entry]) => ({ name, hash, entry }));
}

interface PreviewScreenProps {
  test: Test;
  tab: PreviewTab;
  scene: Scene;
  topPictures: DecodedPictures;
  /** Each is under its set's name and its path. */
  scenePictures: DecodedPictures;
}

/** Shows a stage of the window's size, shrunk to the width that it is given. */
function PreviewScreen({ test, tab, scene, topPictures, scenePictures }: PreviewScreenProps) {
  const { width, height } = useWindowSize();
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const buttons = useRef<HTMLDivElement>(null);
  const [scale, setScale] = useState(0);
  const title = topPictures.get('title.png')?.bitmap;

  useEffect(() => setScale((frame.current?.clientWidth ?? 0) / width), [width, height]);
  useEffect(() => {
    if (!canvas.current) return undefined;
    const stage = new StageCanvas(canvas.current, test.background);
    stage.reset(tab === 'Start' ? title : topPictures.get(BACKGROUND_PICTURE)?.bitmap);
    stage.show(spritesOf(scene, ({ set, path }) => scenePictures.get(`${set}/${path}`)));
    return () => stage.release();
  }, [test.background, tab, scene, topPictures, scenePictures, width, height]);
  useLayoutEffect(() => {
    if (tab === 'Start') return undefined;
    const controls = new Controls(test, topPictures);
    controls.show(scene.prompt?.name ?? 'next');
    buttons.current?.append(controls.root);
    return () => controls.root.remove();
  }, [test, tab, scene.prompt?.name, topPictures, width, height]);

  const stageStyle = {
    '--test-background': test.background,
    '--test-ink': textColorOn(test.background),
    color: textColorOn(test.background),
    width: `${width}px`,
    height: `${height}px`,
    transform: scale === 1 ? 'none' : `scale(${scale})`,
  };
  return (
    <div ref={frame} class="screen" style={{ aspectRatio: `${width} / ${height}` }}>
      <div class={scale < 1 ? 'stage shrunk' : 'stage'} style={stageStyle} inert aria-hidden>
        <div>
          <canvas ref={canvas} />
        </div>
        <div ref={buttons} />
        {tab === 'Start' && (
          <StartScreen
            test={test}
            resuming={false}
            layout={startScreenLayout(title ? (height - title.height / devicePixelRatio) / 2 : null)}
            onGo={() => undefined}
          />
        )}
      </div>
    </div>
  );
}
