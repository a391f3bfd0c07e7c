import type { ErrorRequestHandler } from 'express';
import { UserError } from '../../engine/problem.js';
import type { ErrorReply } from '../../engine/protocol.js';
import { Refusal } from '../refusal.js';
import { TooManyAttempts } from '../rules/attempt-limiter.js';
import { isDiskFull } from '../store/damage.js';
import { codeOf } from '../store/durable.js';

function errorReply({ code, message, hint, problems }: Refusal): ErrorReply {
  return { error: { code, message, hint, problems: problems.length > 0 ? [...problems] : undefined } };
}

/**
 * Returns the Express handler that turns whatever a route threw into a reply. The details of a fault in the daemon go
 * only to the daemon's own log.
 */
export function errorHandler(
  log: (message: string) => void,
  body: (refusal: Refusal) => object = errorReply,
): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters.
  return (error: unknown, request, response, _next) => {
    if (response.destroyed && codeOf(error).match(/^(ECONN|EPIPE|ERR_STREAM)/)) return;
    const refusal = asRefusal(error);
    if (refusal.status >= 500) {
      const detail = refusal.code === 'internal' && error instanceof Error ? error.stack : refusal.message;
      // Only the path is logged, because a query may hold the original app's token.
      log(`${request.method} ${request.baseUrl}${request.path} failed: ${detail ?? ''}`);
    }
    if (response.headersSent) {
      response.destroy();
      return;
    }
    if (refusal instanceof TooManyAttempts) response.set('Retry-After', String(refusal.waitSeconds));
    if (refusal.code === 'busy') response.set('Retry-After', '60');
    if (refusal.status === 401) response.set('WWW-Authenticate', 'Bearer');
    for (const header of ['Content-Encoding', 'Content-Disposition', 'ETag']) response.removeHeader(header);
    response.status(refusal.status).set('Cache-Control', 'no-store').type('json').json(body(refusal));
    request.resume();
  };
}

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof UserError)
    return new Refusal(422, 'refused', error.message, error.hint, error.problems);
  if (isDiskFull(error)) {
    const hint = "Free some space on the daemon's machine, and try again.";
    return new Refusal(507, 'disk-full', "The daemon's disk is full, so nothing was stored", hint);
  }
  // Express's own errors have a status. They are for a malformed path, a range past the end, or a missing file.
  const status = error instanceof Error && 'status' in error ? Number(error.status) : 500;
  if (status === 404) return notFound();
  if (status === 416) return new Refusal(416, 'bad-range', 'The range is outside the file');
  if (status >= 400 && status < 500) return new Refusal(status, 'bad-request', 'The request is malformed');
  return new Refusal(
    500,
    'internal',
    'The daemon failed to do this',
    "The daemon's own log has the details.",
  );
}

/** Returns the 404 refusal for an address that has no route and no file. */
export function notFound(): Refusal {
  return new Refusal(
    404,
    'not-found',
    'There is nothing at this address',
    'Check the address, and that the daemon is up to date.',
  );
}
