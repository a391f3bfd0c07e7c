// Work that a screen starts, and what it says when that fails.
import { useState } from 'preact/hooks';
import { messageOf, UserError } from '../../engine/problem.js';
import { isDiskFull } from '../device/database.js';

export type Task = ReturnType<typeof useTask>;

/** Runs one piece of work at a time, and keeps its failure for `Trouble`. */
export function useTask(initial: UserError | null = null) {
  const [state, setState] = useState({ busy: false, error: initial });
  const run = (work: () => Promise<unknown>) => {
    if (state.busy) return;
    setState({ busy: true, error: null });
    work().then(
      () => setState({ busy: false, error: null }),
      (error: unknown) => setState({ busy: false, error: explain(error) }),
    );
  };
  return { ...state, run };
}

/** Any failure, in words for a participant. */
export function explain(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (isDiskFull(error))
    return new UserError("This device's storage is full.", 'Free some space, and try again.');
  return new UserError(
    'Something went wrong.',
    `Please try again. If it goes on, tell the researcher: ${messageOf(error)}`,
  );
}
