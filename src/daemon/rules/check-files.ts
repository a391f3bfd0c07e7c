// Checks files against the image sets of an account.
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { fileChecker } from '../../engine/checks/check-files.js';
import { checkTest } from '../../engine/checks/check-test.js';
import { imageSetsOf } from '../../engine/image-set.js';
import type { Catalogue } from '../../engine/image-set.js';
import { keysNamingSet } from '../../engine/model/picture-sources.js';
import type { Problem } from '../../engine/problem.js';
import type { DataFolder } from '../store/data-folder.js';
import type { Account } from '../store/document.js';
import { didYouMeanSet, findImageSet } from './image-sets.js';

/**
 * Returns a function that checks each file of one change against the account's image sets. It gives no problem twice.
 */
export function accountChecker(data: DataFolder, account: Account): ReturnType<typeof fileChecker> {
  return fileChecker(async (test, place) => {
    await letOthersRun();
    const missing: Problem[] = [];
    const catalogues = new Map<string, Catalogue>();
    for (const name of imageSetsOf(test)) {
      const set = findImageSet(account, name);
      if (set) {
        catalogues.set(name, await data.bundles.catalogue(set.hash));
        continue;
      }
      missing.push({
        severity: 'error',
        code: 'missing-image-set',
        ...place(keysNamingSet(test, name)),
        message: `"${test.name}" uses the image set ${name}, which the daemon doesn't have`,
        hint: `${didYouMeanSet(account, name)}Send it with \`psypad push\` or \`psypad upload\`.`,
      });
    }
    if (missing.length > 0) return missing;
    const setOf = (name: string) => ({
      catalogue: catalogues.get(name) ?? null,
      label: `the image set ${findImageSet(account, name)?.name ?? name}`,
    });
    return checkTest(test, setOf, place);
  });
}
