// The layouts of a test's trials, with the sizes of the pictures that are stored on this device.
import { isTopFile } from '../../engine/image-set.js';
import type { TrialLayout } from '../../engine/model/layout-faults.js';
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

/** Returns the levels of an image set that a test can show. */
export function shownLevels({ test, strategy, bundleOf }: StoredTest, set: string): DeviceBundle['levels'] {
  return bundleOf(set).levels.filter(({ level }) => strategy.mayShow(test.procedure, level));
}

/** Returns a layout for each way in which a test's trials can differ. A movie is taken to last as long as it may. */
export function trialLayouts(stored: StoredTest): TrialLayout[] {
  const { test, bundleOf } = stored;
  const { exitButton, conditions = [null] } = test;
  const sizeOf = ({ set, path }: Item) => {
    const sizes = isTopFile(path)
      ? bundleOf(set).top.filter((entry) => entry.path === path)
      : shownLevels(stored, set).map(({ largest }) => largest);
    const greatest = (side: 'width' | 'height') =>
      sizes.reduce((most, size) => Math.max(most, size[side]), 0);
    return { width: greatest('width'), height: greatest('height') };
  };
  return conditions
    .flatMap((condition) => sampleScripts(test, condition))
    .map((script) => ({ script, exitButton, sizeOf }));
}
