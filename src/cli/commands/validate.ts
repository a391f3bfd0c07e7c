import type { Command } from 'commander';
import { hasErrors } from '../../engine/problem.js';
import { count } from '../../engine/words.js';
import { enclosingStudy, validate } from '../../study/validation.js';
import type { ValidationResult } from '../../study/validation.js';
import { formatOption, withExamples } from '../options.js';
import { githubAnnotation } from '../terminal/annotations.js';
import { print, printResult } from '../terminal/output.js';
import { printProblems } from '../terminal/problems.js';
import { withProgress } from '../terminal/progress.js';

interface ValidateOptions {
  format: string;
  strict?: true;
  stimuli?: string;
}

/** Defines `psypad validate`, which checks a study, a YAML file or an image set, with no daemon. */
export function define(command: Command): void {
  withExamples(
    command,
    'psypad validate',
    'psypad validate study',
    'psypad validate study/stimuli/glass.zip study/participants/p01.yaml',
    'psypad validate study --strict --format github',
  )
    .argument(
      '[path...]',
      'a study, a YAML file, or an image set as a folder or zip; by default, the study that you are in',
    )
    .option('--stimuli <dir>', 'where the image sets are, if not in ../stimuli')
    .option('--strict', 'fail on warnings too')
    .addOption(formatOption('github'))
    .action(async (paths: string[], { format, strict, stimuli }: ValidateOptions) => {
      const { problems, checked } = await validate(
        paths.length > 0 ? paths : [await enclosingStudy()],
        stimuli,
        withProgress,
      );
      const ok = strict ? problems.length === 0 : !hasErrors(problems);
      if (format === 'text') printProblems(problems);
      if (format === 'github') for (const problem of problems) print(githubAnnotation(problem));
      printResult(format, { ok, problems, checked }, verdict);
      if (!ok) process.exitCode = 1;
    });
}

function verdict({ problems, checked }: ValidationResult): string {
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const counted = (n: number, noun: string) => (n > 0 ? [count(n, noun)] : []);
  const found = [...counted(errors, 'error'), ...counted(problems.length - errors, 'warning')];
  const scope = [
    ...counted(checked.participants, 'participant'),
    ...counted(checked.tests, 'test'),
    ...counted(checked.imageSets, 'image set'),
    ...counted(checked.files, 'file'),
  ];
  return `${found.join(' and ') || 'No problems'}${scope.length > 0 ? ` in ${scope.join(', ')}` : ''}.`;
}
