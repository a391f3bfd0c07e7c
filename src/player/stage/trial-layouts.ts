// The layouts of a test's trials, with the sizes of the pictures that are stored on this device.
import { isTopFile } from '../../engine/image-set.js';
import { SAME_LEVEL, sourceOf } from '../../engine/model/companions.js';
import type { TrialLayout } from '../../engine/model/layout-faults.js';
import { sizeToHold } from '../../engine/model/layout.js';
import { sampleScripts } from '../../engine/model/script.js';
import type { Item } from '../../engine/model/script.js';
import type { StimulusTest } from '../../engine/model/test.js';
import type { Strategy } from '../../engine/procedures/strategy.js';
import type { DeviceBundle } from '../device/database.js';

/** A test, with what decides which pictures it can show. */
export interface StoredTest {
  test: StimulusTest;
  strategy: Strategy;
  bundleOf: (set: string) => DeviceBundle;
}

/** Returns the levels that an item of a test's trials can show. */
export function shownLevels({ test, strategy, bundleOf }: StoredTest, item: Item): DeviceBundle['levels'] {
  const { level: wanted } = sourceOf(test, item) ?? { level: SAME_LEVEL };
  return bundleOf(item.set).levels.filter(({ level }) =>
    wanted === SAME_LEVEL ? strategy.mayShow(test.procedure, level) : level === (wanted ?? level),
  );
}

/** Returns a layout for each way in which a test's trials can differ. A movie is taken to last as long as it may. */
export function trialLayouts(stored: StoredTest): TrialLayout[] {
  const { test, bundleOf } = stored;
  const { exitButton, conditions = [null] } = test;
  const sizeOf = (item: Item) =>
    sizeToHold(
      isTopFile(item.path)
        ? bundleOf(item.set).top.filter(({ path }) => path === item.path)
        : shownLevels(stored, item).map(({ largest }) => largest),
    );
  return conditions
    .flatMap((condition) => sampleScripts(test, condition))
    .map((script) => ({ script, exitButton, sizeOf }));
}
