import { Option } from 'commander';
import type { Command } from 'commander';
import { moveTest, removeTest } from '../../engine/config/edit.js';
import { UserError } from '../../engine/problem.js';
import type { Changes, ParticipantRecord } from '../../engine/protocol.js';
import { count } from '../../engine/words.js';
import { connect } from '../sync/client/connect.js';
import type { Client } from '../sync/client/connect.js';
import { formatOption, numberIn, withExamples } from '../options.js';

import { changeEach, copyToEach, withEnabled } from '../sync/participants/change-tests.js';
import type { TestEditFunction, TestCopyOptions, TestChange } from '../sync/participants/change-tests.js';
import { unifiedDiff, coloredDiff, reportColored } from '../sync/views.js';
import { withoutControlCodes, outColors } from '../terminal/output.js';

interface TestCommandOptions {
  dryRun?: boolean;
  format: string;
}

const WHO = "a login, or a pattern such as 'p*'";
const WHICH = "the test's name, or its position from 1";
const position = numberIn(1, 10_000);

/** Defines `psypad test`, whose subcommands copy, move, enable, disable and remove tests in the daemon's files. */
export function define(command: Command): void {
  withExamples(command, `psypad test disable 'p*' "Glass practice"`).addHelpText(
    'before',
    "These work on the daemon's copies. psypad pull brings the changes into a study's folder.\n",
  );
  const subcommand = (name: string, about: string, ...examples: [string, ...string[]]) =>
    withExamples(command.command(name), ...examples)
      .description(about)
      .option('--dry-run', 'show what would change, and change nothing')
      .addOption(formatOption());
  const onEach = (name: string, about: string, example: string) =>
    subcommand(name, about, example).argument('<participant>', WHO).argument('<test>', WHICH);

  subcommand(
    'copy',
    'Copy a test, with its comments, to other participants',
    `psypad test copy p01 "Glass staircase" 'p*' --replace`,
    'psypad test copy p01 "Glass staircase" p01 --name "Warm-up" --practice',
  )
    .argument('<from>', 'the participant who has it')
    .argument('<test>', WHICH)
    .argument('<to...>', WHO)
    .option('--replace [test]', 'replace this test; by default, any that has the same name as the copy')
    .option('--name <name>', 'give the copy another name')
    .option('--practice', 'make the copy a practice test')
    .addOption(new Option('--position <n>', 'where to add it; by default, last').argParser(position))
    .action((from: string, test: string, to: string[], options: TestCopyOptions & TestCommandOptions) =>
      apply(options, (client) => copyToEach(client, from, test, to, options)),
    );

  onEach('move', "Change a test's place in the session", 'psypad test move p01 "Glass staircase" 1')
    .argument('<position>', 'its new position, from 1', position)
    .action((who: string, test: string, to: number, options: TestCommandOptions) =>
      apply(options, (client) =>
        changeEach(client, who, test, 'moved', (record, index) => move(record, index, to)),
      ),
    );

  for (const [name, enabled, about] of [
    ['enable', true, 'Put a test back into sessions'],
    ['disable', false, 'Leave a test out of sessions, but keep it'],
  ] as const) {
    const change: TestEditFunction = ({ text, config }, index, study) =>
      config.tests[index]?.enabled === enabled ? text : withEnabled(text, index, enabled, study);
    onEach(name, about, `psypad test ${name} 'p*' "Glass practice"`).action(
      (who: string, test: string, options: TestCommandOptions) =>
        apply(options, (client) => changeEach(client, who, test, `${name}d`, change)),
    );
  }

  onEach('remove', 'Remove a test', 'psypad test remove p01 "Glass practice"').action(
    (who: string, test: string, options: TestCommandOptions) =>
      apply(options, (client) =>
        changeEach(client, who, test, 'removed', ({ text }, index) => removeTest(text, index)),
      ),
  );
}

function move({ name, text, config }: ParticipantRecord, index: number, to: number): string {
  const { length } = config.tests;
  if (to <= length) return moveTest(text, index, to - 1);
  throw new UserError(`${name} has only ${count(length, 'test')}`, `Give a position from 1 to ${length}.`);
}

/** Sends the planned changes, unless this is a dry run, and reports them. The daemon makes all of them or none. */
async function apply(
  { dryRun = false, format }: TestCommandOptions,
  plan: (client: Client) => Promise<TestChange[]>,
) {
  const client = await connect();
  const changes = await plan(client);
  const participants = changes
    .filter(({ record, text }) => text !== record.text)
    .map(({ record, text }) => ({ name: record.name, text, baseRevision: record.revision }));
  if (!dryRun && participants.length > 0) await client.post('changes', { participants } satisfies Changes);

  const results = changes.map(({ record, test, action, text }) => ({
    participant: record.name,
    test,
    action,
    diff: unifiedDiff({ label: record.name, text: record.text }, { label: record.name, text }) || null,
  }));
  const lines = results.flatMap(({ participant, test, action, diff }) => [
    withoutControlCodes(
      `${participant}: ${test === null ? 'has no such test' : `"${test}" ${dryRun && diff ? 'would be ' : ''}${action}`}`,
    ),
    ...(dryRun && diff ? [coloredDiff(diff, outColors)] : []),
  ]);
  reportColored(format, { dryRun, changes: results }, lines.join('\n'));
}
