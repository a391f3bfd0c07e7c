import type { Command } from 'commander';
import type { AccountInfo, TokenListing } from '../../engine/protocol.js';
import { textTable } from '../../engine/table.js';
import { formatOption, withExamples } from '../options.js';
import { connect, route } from '../sync/client/connect.js';
import { passwordFor } from '../sync/client/password.js';
import { localTime } from '../terminal/local-time.js';
import { note, printResult } from '../terminal/output.js';

interface AccountOptions {
  format: string;
}

/** Defines `psypad account`, whose subcommands manage accounts, their passwords and their tokens. */
export function define(command: Command): void {
  withExamples(command, 'psypad account add ana', 'psypad account token list');

  withExamples(command.command('list'), 'psypad account list')
    .description('List the accounts (owner only)')
    .addOption(formatOption())
    .action(async ({ format }: AccountOptions) => {
      printResult(format, await (await connect()).get<AccountInfo[]>('accounts'), (accounts) =>
        textTable(
          ['Account', 'Password', 'Added'],
          accounts.map(({ name, hasPassword, createdAt }) => [
            name,
            hasPassword ? 'set' : 'none',
            localTime(createdAt),
          ]),
        ),
      );
    });

  withExamples(command.command('add'), 'psypad account add ana')
    .description('Add an account, with its own library, participants, devices and logs (owner only)')
    .argument('<name>', 'a word or an email address')
    .option('--password-stdin', 'read the password from standard input')
    .addOption(formatOption())
    .action(async (name: string, { format }: AccountOptions, called: Command) => {
      const password = await passwordFor(called, 'new');
      const account = await (await connect()).post<AccountInfo>('accounts', { name, password });
      printResult(format, account, () => `Added the account ${account.name}`);
    });

  withExamples(command.command('password'), 'psypad account password ana')
    .description("Set your own password, or as the owner, anyone's")
    .argument('<name>', 'the account')
    .option('--password-stdin', 'read the password from standard input')
    .addOption(formatOption())
    .action(async (name: string, { format }: AccountOptions, called: Command) => {
      const password = await passwordFor(called, 'new');
      const account = await (
        await connect()
      ).put<AccountInfo>(route`accounts/${name}/password`, { password });
      printResult(
        format,
        account,
        () =>
          `Set the password of ${account.name}. Its tokens and devices still work, until they are revoked.`,
      );
    });

  defineTokens(
    withExamples(command.command('token'), 'psypad account token list').description(
      'List, make and revoke tokens',
    ),
  );
}

function defineTokens(command: Command): void {
  withExamples(command.command('list'), 'psypad account token list')
    .description("List your tokens, or as the owner, everyone's")
    .addOption(formatOption())
    .action(async ({ format }: AccountOptions) => {
      printResult(format, await (await connect()).get<TokenListing[]>('tokens'), (tokens) =>
        textTable(
          ['Id', 'Account', 'Name', 'Made'],
          tokens.map(({ id, account, name, createdAt }) => [id, account, name, localTime(createdAt)]),
        ),
      );
    });

  withExamples(command.command('add'), 'psypad account token add "nightly pull"')
    .description('Make a token for a script to use as PSYPAD_TOKEN')
    .argument('<name>', 'what it is for')
    .addOption(formatOption())
    .action(async (name: string, { format }: AccountOptions) => {
      const made = await (await connect()).post<TokenListing & { token: string }>('tokens', { name });
      printResult(format, made, ({ token }) => token);
      note(`Keep it now: the daemon stores only its hash. Its id is ${made.id}.`);
    });

  withExamples(command.command('revoke'), 'psypad account token revoke 3f9a1c07be')
    .description('Make a token stop working')
    .argument('<id>', 'as `psypad account token list` shows it')
    .addOption(formatOption())
    .action(async (id: string, { format }: AccountOptions) => {
      const revoked = await (await connect()).delete<TokenListing>(route`tokens/${id}`);
      printResult(format, revoked, ({ name, account }) => `Revoked the token "${name}" of ${account}`);
    });
}
