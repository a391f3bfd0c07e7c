import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { Option } from 'commander';
import type { Command } from 'commander';
import { defaultDataFolder } from '../../daemon/locations.js';
import { isLoopback } from '../../daemon/network/addresses.js';
import { messageOf, UserError } from '../../engine/problem.js';
import type { AccountInfo, TokenListing } from '../../engine/protocol.js';
import { formatOption, withExamples } from '../options.js';
import { Client } from '../sync/client/client.js';
import { connect, localClient, savedClient } from '../sync/client/connect.js';
import { passwordFor, passwordFromStdin } from '../sync/client/password.js';
import { forgetLogin, readLogin, saveLogin } from '../sync/client/saved-login.js';
import { note, printResult } from '../terminal/output.js';

interface LoginOptions {
  account: string;
  tokenStdin?: true;
  ca?: string;
  status?: true;
  logout?: true;
  format: string;
}

/** Defines `psypad login`, which saves a daemon's address and a token for later commands, or shows or forgets them. */
export function define(command: Command): void {
  const alone = ['account', 'passwordStdin', 'tokenStdin', 'ca'];
  withExamples(
    command,
    'psypad login https://psypad.example.org --account ana',
    'psypad login https://lab-mac.local:8642 --account ana --ca psypad.crt',
    'psypad login --status',
  )
    .argument('[url]', "the daemon's address (default: the one that other commands would use)")
    .option('--account <name>', 'the account', 'owner')
    .option('--password-stdin', 'read the password from standard input')
    .addOption(
      new Option('--token-stdin', 'read a token from standard input instead').conflicts('passwordStdin'),
    )
    .option('--ca <file>', 'trust this certificate authority, as for a daemon run with --lan')
    .addOption(
      new Option('--status', 'say which daemon and account are in use').conflicts([...alone, 'logout']),
    )
    .addOption(new Option('--logout', 'revoke and forget the saved login').conflicts(alone))
    .addOption(formatOption())
    .action(async (url: string | undefined, options: LoginOptions) => {
      if (options.logout) {
        printResult(options.format, await logOut(), loggedOutText);
        return;
      }
      const result = options.status ? await status() : await logIn(command, url, options);
      printResult(options.format, result, ({ url, account }) => `Logged in to ${url} as ${account}`);
    });
}

async function logIn(command: Command, given: string | undefined, options: LoginOptions) {
  const earlier = await readLogin().catch(() => null);
  const address = given ?? (process.env.PSYPAD_SERVER || earlier?.url) ?? null;
  const { url } = address === null ? await localClient(defaultDataFolder()) : new Client(address, null);
  const ca = options.ca ? await readAuthority(options.ca) : earlier?.url === url ? earlier.ca : undefined;
  // Before asking for a secret, make sure that there is a daemon to give it to.
  await new Client(url, null, ca).get('health');
  if (url.startsWith('http:') && !isLoopback(new URL(url).hostname)) {
    note('This address is plain HTTP, so anyone on the network can read the password.');
  }

  let token;
  if (options.tokenStdin) token = (await passwordFromStdin('Token')).trim();
  else {
    const password = await passwordFor(command, 'existing');
    const request = { account: options.account, password, name: `login on ${hostname()}` };
    ({ token } = await new Client(url, null, ca).post<TokenListing & { token: string }>('login', request));
  }
  const { name: account } = await new Client(url, token, ca).get<AccountInfo>('account');
  await saveLogin({ url: address && url, account, token, ca, issued: !options.tokenStdin });
  if (process.env.PSYPAD_TOKEN)
    note('PSYPAD_TOKEN is set, and takes the place of this login until you unset it.');
  return { url, account };
}

async function readAuthority(path: string): Promise<string> {
  const bytes = await readFile(path);
  try {
    return new X509Certificate(bytes).toString();
  } catch {
    throw new UserError(`${path} is not a certificate`, "Download it from the daemon's set-up page.");
  }
}

async function status() {
  const client = await connect();
  return { url: client.url, account: (await client.get<AccountInfo>('account')).name };
}

async function logOut(): Promise<{ account: string | null }> {
  const login = await readLogin().catch(() => null);
  // Only a token that was made for this login is revoked. One that the user supplied may be in use elsewhere.
  if (login?.issued) {
    await savedClient(login)
      .then((client) => client.post('logout'))
      .catch((error: unknown) => note(`The token could not be revoked. ${messageOf(error)}`));
  }
  await forgetLogin();
  return { account: login?.account ?? null };
}

function loggedOutText({ account }: { account: string | null }): string {
  return account === null ? 'There was no saved login' : `Logged ${account} out`;
}
