import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { BIN, cleanEnv, psypad } from './cli.js';
import { blocksOf, callsIn } from './docs.js';
import { beginSession, exitTest, newDevice, tapAnswer } from './player.js';

/** Starts a command that runs until the test ends, and gathers what it prints. */
export function inBackground(args, { bin = BIN, cwd, env = {} }) {
  const child = spawn(process.execPath, [bin, ...args], {
    cwd,
    env: cleanEnv(env),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  const output = { text: '' };
  child.stdout.on('data', (chunk) => (output.text += chunk));
  return output;
}

/** Opens the address in some output, and answers one trial of the Glass staircase before leaving it. */
export async function sitOneTrial(output, name) {
  const page = await newDevice();
  await page.goto(output.match(/http\S+#pair=\S+/)[0]);
  await beginSession(page, name);
  await tapAnswer(page, 'Radial');
  await exitTest(page);
  return page;
}

/** Runs the README's five-minute study, command by command, and gives what the last one printed. */
export async function runReadmeWorkflow(bin, cwd) {
  const options = { bin, cwd, env: { PSYPAD_HOME: join(cwd, 'home') } };
  let printed = '';
  for (const args of callsIn(blocksOf('README.md', 'sh').find((block) => block.includes('psypad init')))) {
    if (args[0] === 'serve') {
      const output = inBackground([...args, '--port', '0'], options);
      await expect.poll(() => output.text).toMatch(/^http/);
      continue;
    }
    const { status, stdout, stderr } = await psypad(args, options);
    expect(status, `psypad ${args.join(' ')}: ${stderr}`).toBe(0);
    if (args[0] === 'device')
      await (await sitOneTrial(stdout, 'p01')).getByText('All results have been sent.').waitFor();
    printed = stdout;
  }
  return printed;
}
