import { once } from 'node:events';
import type { Server as HttpServer, ServerResponse } from 'node:http';
import type { Server as HttpsServer } from 'node:https';
import { isIPv6 } from 'node:net';
import type { AddressInfo, Socket } from 'node:net';
import { UserError } from '../../engine/problem.js';
import { codeOf } from '../store/durable.js';

/** How long a shutdown waits for requests in flight. */
const GRACE_MS = 30_000;
/** A connection on which nothing moves for this long, while a body is awaited or a reply is sent, is dropped. */
const STALLED_MS = 120_000;

export interface PortListener {
  port: number;
  /** Takes no new requests, and resolves when those in flight have been answered. */
  close: () => Promise<void>;
}

/** Returns the origin of a URL for this host and port, with brackets around an IPv6 address. */
export function origin(scheme: 'http' | 'https', host: string, port: number): string {
  return new URL(`${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}`).origin;
}

/**
 * Starts a server on a port, and returns the port and a way to shut it down gracefully. A common failure, such as a
 * port in use, is thrown as a `UserError`.
 */
export async function listen(
  server: HttpServer | HttpsServer,
  host: string,
  port: number,
): Promise<PortListener> {
  // A large set may take an hour to arrive, and minutes to check, so the limit is on stalling and not on time.
  server.requestTimeout = 0;
  server.keepAliveTimeout = 65_000;
  server.timeout = STALLED_MS;

  const sockets = new Set<Socket>();
  const inFlight = new Set<ServerResponse>();
  let onIdle: (() => void) | null = null;
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.prependListener('request', (request: ServerResponse['req'], response: ServerResponse) => {
    inFlight.add(response);
    if (onIdle) response.shouldKeepAlive = false;
    response.on('timeout', () => {
      if (!request.complete || response.headersSent) response.destroy();
    });
    response.on('close', () => {
      const wasInFlight = inFlight.delete(response);
      if (wasInFlight && inFlight.size === 0) onIdle?.();
    });
  });

  try {
    await once(server.listen({ port, host, backlog: 1024 }), 'listening');
  } catch (error) {
    throw explain(error, host, port);
  }

  const close = async () => {
    const closed = new Promise((resolve) => server.close(resolve));
    // Browsers open connections ahead of need, and would hold the server open.
    onIdle = () => sockets.forEach((socket) => socket.destroy());
    for (const response of inFlight) response.shouldKeepAlive = false;
    if (inFlight.size === 0) onIdle();
    const deadline = setTimeout(onIdle, GRACE_MS);
    await closed;
    clearTimeout(deadline);
  };
  return { port: (server.address() as AddressInfo).port, close };
}

function explain(error: unknown, host: string, port: number): unknown {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new UserError(
        `Port ${port} is in use on ${host}`,
        'Stop the program that has it, or choose another port.',
      );
    case 'EACCES':
      return new UserError(`You may not listen on port ${port}`, 'Choose one above 1023.');
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
    case 'EAFNOSUPPORT':
      return new UserError(`${host} is not an address of this machine`, 'Check --host.');
    default:
      return error;
  }
}
