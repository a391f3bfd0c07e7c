import type { RequestHandler } from 'express';

/**
 * Returns the content security policy. The player may be pointed at a daemon that has moved, so it may connect to other
 * addresses, but it loads nothing from them.
 */
function contentPolicy(connectTo: string): string {
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self'",
    "style-src 'self'",
    "img-src 'self' blob:",
    "media-src 'self' blob:",
    "manifest-src 'self'",
    `connect-src 'self' ${connectTo}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

const SECURE_POLICY = contentPolicy('https:');
const PLAIN_POLICY = contentPolicy('https: http:');

/** Sets the security headers of every reply. The opener and embedder policies also give Safari its fine clock. */
export const protectiveHeaders: RequestHandler = (request, response, next) => {
  response.setHeader('Content-Security-Policy', request.secure ? SECURE_POLICY : PLAIN_POLICY);
  response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
  response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
  response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Referrer-Policy', 'no-referrer');
  // Otherwise nginx takes 1 GB of a backup or a bundle at once, and then nothing for so long that it counts as a stall.
  response.setHeader('X-Accel-Buffering', 'no');
  next();
};

/**
 * Lets any origin call the API, and answers preflight requests. There are no cookies, so a page can do only what its
 * token allows.
 */
export const apiHeaders: RequestHandler = (request, response, next) => {
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
  response.setHeader('Access-Control-Allow-Origin', '*');
  response.setHeader('Access-Control-Expose-Headers', 'Content-Range, Accept-Ranges, ETag, Retry-After');
  if (request.method !== 'OPTIONS') {
    next();
    return;
  }
  response.setHeader('Access-Control-Allow-Methods', 'GET, POST, PUT, DELETE');
  response.setHeader('Access-Control-Allow-Headers', 'Authorization, Content-Type, Range, If-Range');
  response.setHeader('Access-Control-Max-Age', '7200');
  response.status(204).end();
};
