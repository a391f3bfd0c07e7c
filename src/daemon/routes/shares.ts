import * as z from 'zod';
import { readJson } from '../http/body.js';
import { route } from '../http/route.js';
import { copyShare, offerShare, shareListing, visibleShares, withdrawShare } from '../rules/shares.js';
import { shortText } from './fields.js';

// `to` has no default: nothing is offered to everyone by omission.
const terms = { to: z.string().nullable(), description: shortText.default('') };
const offer = z.union([
  z.object({ images: z.string(), ...terms }),
  z.object({ participant: z.string(), test: z.string(), ...terms }),
]);
const copy = z.object({ participant: z.string(), images: z.string(), test: shortText }).partial();

export const shareRoutes = [
  route('GET shares', 'account', ({ data: { store }, caller }) =>
    visibleShares(store.data, caller.account).map((share) => shareListing(store.data, share)),
  ),

  route('POST shares', 'account', async ({ data, caller, request }) =>
    offerShare(data, caller.account, await readJson(request, offer)),
  ),

  route('POST shares/:id/copy', 'account', async ({ data, caller, param, request }) =>
    copyShare(data, caller.account, param('id'), await readJson(request, copy)),
  ),

  route('DELETE shares/:id', 'account', ({ data, caller, param }) =>
    withdrawShare(data, caller.account, param('id')),
  ),
];
