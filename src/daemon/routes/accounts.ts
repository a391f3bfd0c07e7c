import * as z from 'zod';
import { nameKey } from '../../engine/names.js';
import { readJson } from '../http/body.js';
import { publicRoute, route } from '../http/route.js';
import {
  accountInfo,
  accountManagedBy,
  accountNamed,
  addAccount,
  checkLogin,
  issueToken,
  listTokens,
  revokeToken,
  setPassword,
} from '../rules/accounts.js';
import { shortText } from './fields.js';

const login = z.object({ account: shortText, password: z.string(), name: shortText.default('login') });
const newAccount = z.object({ name: z.string(), password: z.string().nullable().default(null) });

export const accountRoutes = [
  publicRoute('POST login', async ({ data, logins, request }) => {
    const { account, password, name } = await readJson(request, login);
    const check = () => checkLogin(data.store.data, account, password);
    return issueToken(data, await logins.attempt(request.ip ?? '', nameKey(account), check), name);
  }),

  route('POST logout', 'account', ({ data, caller }) => revokeToken(data, caller, caller.token?.id ?? '')),

  route('GET account', 'account', ({ data, caller }) => ({
    ...accountInfo(caller.account),
    restored: data.store.data.restored,
  })),

  route('GET accounts', 'owner', ({ data }) => data.store.data.accounts.map(accountInfo)),

  route('POST accounts', 'owner', async ({ data, request }) => {
    const { name, password } = await readJson(request, newAccount);
    return addAccount(data, name, password);
  }),

  route('PUT accounts/:name/password', 'account', async ({ data, caller, param, request }) => {
    const account = accountManagedBy(data.store.data, caller, param('name'));
    const { password } = await readJson(request, z.object({ password: z.string() }));
    await setPassword(data, account, password);
    return accountInfo(accountNamed(data.store.data, account.name));
  }),

  route('GET tokens', 'account', ({ data, caller }) => listTokens(data.store.data, caller)),

  route('POST tokens', 'account', async ({ data, caller, request }) =>
    issueToken(data, caller.account, (await readJson(request, z.object({ name: shortText }))).name),
  ),

  route('DELETE tokens/:id', 'account', ({ data, caller, param }) => revokeToken(data, caller, param('id'))),
];
