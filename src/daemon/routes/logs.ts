import * as z from 'zod';
import { decodeText } from '../../engine/decode-text.js';
import { LIMITS } from '../../engine/limits.js';
import { parseOrRefuse, readBody } from '../http/body.js';
import { route } from '../http/route.js';
import { label } from '../logs/identity.js';
import { logPage } from '../logs/pages.js';
import { Refusal } from '../refusal.js';
import { receiveLog } from '../rules/logs.js';

const PAGE = { usual: 1000, most: 10_000 };
const pageSize = z.object({ limit: z.coerce.number().int().min(1).default(PAGE.usual) });

const isOn = (flag = '') => ['1', 'true'].includes(flag);

export const logRoutes = [
  route('POST logs', 'member', async ({ data, caller, request, query }) => {
    const { text } = decodeText(await readBody(request, { bytes: LIMITS.logBytes, of: 'a log' }));
    return receiveLog(data, caller, {
      participant: label(query('participant')),
      text,
      force: isOn(query('force')),
    });
  }),

  route('GET logs', 'account', ({ data, caller, query }) =>
    logPage(data, caller.account.id, {
      after: query('after'),
      participant: query('participant'),
      limit: Math.min(parseOrRefuse({ limit: query('limit') }, pageSize).limit, PAGE.most),
      withText: isOn(query('text')),
    }),
  ),

  route('GET logs/:id', 'account', async ({ data, caller, param, response }) => {
    const found = await data.logs.read(caller.account.id, param('id'));
    if (!found)
      throw new Refusal(404, 'unknown-log', `There is no log ${param('id')}`, 'See `psypad logs list`.');
    response.type('text/plain').send(found.text);
  }),
];
