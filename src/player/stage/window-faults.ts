// What to do about a window that is upright, or in which something overlaps or is cut off. Most are neither, so this
// loads on demand.
import { judgeHolding } from '../../engine/model/holding.js';
import type { Holding, HoldingRemedy } from '../../engine/model/holding.js';
import { crowdedButtons, inDevicePixels, measureLayout } from '../../engine/model/layout-faults.js';
import type { StageArea, TrialLayout } from '../../engine/model/layout-faults.js';
import { isUpright } from '../../engine/model/layout.js';
import type { Test } from '../../engine/model/test.js';
import { sizeText } from './warnings.js';
import type { DisplayWarning } from './warnings.js';

export interface WindowVerdict {
  /** What the participant must do before the test can run, if anything. */
  remedy: HoldingRemedy | null;
  warnings: DisplayWarning[];
}

/** Returns whether a test whose trials have these layouts may run in a window, and what to warn of if it does. */
export function judgeWindow(test: Test, layouts: readonly TrialLayout[], holding: Holding): WindowVerdict {
  const { window } = holding;
  const { remedy, bestUpright } = judgeHolding(layouts, test.screen, holding);
  const warnings: DisplayWarning[] = [];
  if (isUpright(window) && !bestUpright) warnings.push({ code: 'portrait', words: 'The screen is upright.' });
  const [cropped] = layouts.flatMap((layout) => croppedPictures(test, layout, window));
  if (cropped) warnings.push(cropped);
  if (layouts.some((layout) => crowdedButtons(layout, window)))
    warnings.push({ code: 'crowded', words: 'Some buttons overlap in this window.' });
  return { remedy, warnings };
}

function croppedPictures({ conditions }: Test, layout: TrialLayout, window: StageArea): DisplayWarning[] {
  return measureLayout(layout, window)
    .filter((fault) => fault.kind === 'cut-off')
    .filter(({ amount }) => amount > 0)
    .map(({ item }) => {
      const place = conditions?.find(({ at }) => at === item.at);
      const reason = place ? `at the place of "${place.name}" don't fit on` : 'are larger than';
      const sizes = `${sizeText(layout.sizeOf(item))} pixels, on ${sizeText(inDevicePixels(window))}`;
      const words = `Some pictures ${reason} the screen (${sizes}), so their edges will be cut off.`;
      return { code: 'cropped', words };
    });
}
