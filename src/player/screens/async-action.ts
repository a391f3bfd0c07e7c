// Work that a screen starts, and what it says when that fails.
import { useState } from 'preact/hooks';
import { messageOf, UserError } from '../../engine/problem.js';
import { isDiskFull } from '../device/database.js';
import { say } from '../say.js';

export type AsyncAction = ReturnType<typeof useAsyncAction>;

/** Runs one piece of work at a time, and keeps its failure for `ErrorNotice` to show. */
export function useAsyncAction(initial: UserError | null = null) {
  const [state, setState] = useState({ busy: false, error: initial });
  const run = (work: () => Promise<unknown>) => {
    if (state.busy) return;
    setState({ busy: true, error: null });
    work().then(
      () => setState({ busy: false, error: null }),
      (error: unknown) => setState({ busy: false, error: toUserError(error) }),
    );
  };
  return { ...state, run };
}

/**
 * Stands for a failure in the player or the browser. Its hint gives the details for the admin panel, and `ErrorNotice`
 * hides that hint from a participant.
 */
export class UnexpectedError extends UserError {
  constructor(readonly details: string) {
    super(say('wentWrong'), `${say('tryAgain')} ${details}`);
  }
}

/** Returns any thrown value as an error that can be shown. A full disk gets advice of its own. */
export function toUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  return isDiskFull(error)
    ? new UserError(say('storageFull'), say('freeSpace'))
    : new UnexpectedError(messageOf(error));
}
