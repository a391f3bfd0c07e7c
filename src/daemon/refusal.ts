import { UserError } from '../engine/problem.js';
import type { Problem } from '../engine/problem.js';

/**
 * Represents a request that the daemon turns down. The daemon sends it as an `ErrorReply`, and the CLI's client throws
 * it again.
 */
export class Refusal extends UserError {
  constructor(
    readonly status: number,
    /** A stable name in kebab case, for scripts. */
    readonly code: string,
    message: string,
    hint?: string,
    problems?: readonly Problem[],
  ) {
    super(message, hint, problems);
  }
}
