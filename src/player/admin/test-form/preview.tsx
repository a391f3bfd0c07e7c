// The test's screens as this device will show them, drawn by the stage's own canvas and controls.
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { showsStimuli } from '../../../engine/model/test.js';
import type { Offset, Test } from '../../../engine/model/test.js';
import type { BundleEntry } from '../../../engine/image-set.js';
import { sortLevels } from '../../../engine/order.js';
import { procedureOf } from '../../../engine/procedures/registry.js';
import { inWorker } from '../../device/bundle-worker.js';
import { StartScreen } from '../../screens/start.js';
import { inkOn, layoutFor } from '../../screens/test.js';
import { StageCanvas } from '../../stage/canvas.js';
import { Controls } from '../../stage/controls.js';
import type { BundleCatalogue } from '../device-contents.js';
import { Button, Segments, SelectField } from '../parts/controls.js';
import { Modal } from '../parts/dialog.js';
import { useWindowSize } from '../parts/use-window-size.js';

type Moment = 'Start' | 'Trial' | 'Secondary' | 'Next';
/** Decoded, by their paths in the set. */
type Pictures = ReadonlyMap<string, ImageBitmap>;

const NO_PICTURES: Pictures = new Map();

export function Preview({ test, sets }: { test: Test; sets: ReadonlyMap<string, BundleCatalogue> }) {
  const [wanted, setWanted] = useState<Moment>('Trial');
  const [chosen, setChosen] = useState('');
  const [named, setNamed] = useState('');
  const [fullSize, setFullSize] = useState(false);
  const moments = (
    ['Start', test.images ? 'Trial' : null, test.secondary && 'Secondary', test.nextButton && 'Next'] as const
  ).filter((moment) => typeof moment === 'string');
  const moment = [wanted, 'Trial' as const].find((one) => moments.includes(one)) ?? 'Start';
  const { conditions = [] } = test;
  const condition = conditions.find(({ name }) => name === named) ?? conditions[0];
  const [own, images] = [sets.get(test.images), sets.get(condition?.images ?? test.images)];
  const levels = sortLevels(images?.levels.keys() ?? []);
  const level =
    [chosen, showsStimuli(test) ? procedureOf(test.procedure).sampleLevel(test.procedure) : ''].find((one) =>
      levels.includes(one),
    ) ??
    levels.at(-1) ??
    '';
  const [frames = []] = images?.levels.get(level)?.values() ?? [];
  // The middle of a movie, since one that ramps on starts blank.
  const stimulus = frames[Math.floor(frames.length / 2)];
  const pictures = usePictures(
    own,
    useMemo(() => [...(own?.top.values() ?? [])], [own]),
  );
  const [shown] = usePictures(
    images,
    useMemo(() => (stimulus ? [stimulus] : []), [stimulus]),
  ).values();
  const scene = { test, moment, pictures, stimulus: shown, at: condition?.at };

  return (
    <section class="preview stack" aria-label="Preview">
      <Segments label="Screen to preview" names={moments} pressed={[moment]} onPress={setWanted} />
      <Screen {...scene} />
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
          <Screen {...scene} />
          <button class="cover" aria-label="Close the preview" onClick={() => setFullSize(false)}>
            <span>Tap anywhere to go back</span>
          </button>
        </Modal>
      )}
    </section>
  );
}

/** These files of a set. They are freed when others are wanted. */
function usePictures(images: BundleCatalogue | undefined, files: BundleEntry[]): Pictures {
  const [pictures, setPictures] = useState(NO_PICTURES);
  useEffect(() => {
    if (!images) return undefined;
    let wanted = true;
    const entries = files.filter(({ path }) => path.endsWith('.png'));
    const decoding = Promise.allSettled(
      entries.map(
        async (entry) => [entry.path, (await inWorker('decode', images.hash, entry)).bitmap] as const,
      ),
    ).then((results) => new Map(results.flatMap((one) => (one.status === 'fulfilled' ? [one.value] : []))));
    void decoding.then((decoded) => (wanted ? setPictures(decoded) : free(decoded)));
    return () => void (wanted = false);
  }, [images, files]);
  useEffect(() => () => free(pictures), [pictures]);
  return images ? pictures : NO_PICTURES;
}

function free(pictures: Pictures): void {
  for (const picture of pictures.values()) picture.close();
}

interface Scene {
  test: Test;
  moment: Moment;
  pictures: Pictures;
  stimulus: ImageBitmap | undefined;
  at: Offset | undefined;
}

/** A stage of the window's size, shrunk to the width that it is given. */
function Screen({ test, moment, pictures, stimulus, at }: Scene) {
  const { width, height } = useWindowSize();
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const buttons = useRef<HTMLDivElement>(null);
  const [scale, setScale] = useState(0);
  const title = pictures.get('title.png');
  const overlay = test.secondary ? pictures.get('secondaryImage1.png') : undefined;

  useEffect(() => setScale((frame.current?.clientWidth ?? 0) / width), [width, height]);
  useEffect(() => {
    if (!canvas.current) return undefined;
    const stage = new StageCanvas(canvas.current, test.background);
    stage.reset(moment === 'Start' ? title : pictures.get('background.png'));
    if (moment === 'Trial')
      stage.show(
        [stimulus, overlay].filter((picture) => picture !== undefined),
        stimulus && at,
      );
    return () => stage.release();
  }, [test.background, moment, pictures, stimulus, at?.x, at?.y, overlay, width, height]);
  useLayoutEffect(() => {
    if (moment === 'Start') return undefined;
    const controls = new Controls(test, pictures);
    controls.show(({ Trial: 'main', Secondary: 'secondary', Next: 'next' } as const)[moment]);
    buttons.current?.append(controls.root);
    return () => controls.root.remove();
  }, [test, moment, pictures, width, height]);

  const stageStyle = {
    '--test-background': test.background,
    '--test-ink': inkOn(test.background),
    color: inkOn(test.background),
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
        {moment === 'Start' && (
          <StartScreen
            test={test}
            resuming={false}
            layout={layoutFor(title ? (height - title.height / devicePixelRatio) / 2 : null)}
            onGo={() => undefined}
          />
        )}
      </div>
    </div>
  );
}
