/** Something wrong with a user's file: where it is, what it is, and what to do. */
export interface Problem {
  severity: 'error' | 'warning';
  /** A stable name in kebab case, for scripts. */
  code: string;
  path: string;
  line?: number;
  column?: number;
  message: string;
  hint?: string;
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** `path:line:column`, as editors and terminals link it. */
export function placeOf({ path, line, column }: Problem): string {
  return [path, line, column].filter((part) => part !== undefined).join(':');
}

/** A failure that the user can put right, as opposed to a bug. It is shown without a stack trace. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
