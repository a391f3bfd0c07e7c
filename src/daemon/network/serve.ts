// Puts the app on the network: plain HTTP, HTTPS with given files, or HTTPS under a private authority.
import { X509Certificate } from 'node:crypto';

import { createServer } from 'node:http';
import type { RequestListener } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { messageOf } from '../../engine/problem.js';
import type { DataLayout } from '../locations.js';
import { isWildcard, localName, reachableAddresses } from './addresses.js';
import { fileCredentials, issuedCredentials, nameIn } from './credentials.js';
import type { CredentialSource } from './credentials.js';
import { listen, origin } from './listener.js';
import type { PortListener } from './listener.js';
import { setupApp } from './setup-page.js';

export interface NetworkOptions {
  /** 0 takes any free port. */
  port: number;
  /** 127.0.0.1 if absent; with `lan`, every IPv4 address. */
  host?: string;
  /** Serve HTTPS under a private authority, and a set-up page over HTTP. */
  lan?: boolean;
  /** For the set-up page. The port after `port` if absent. */
  setupPort?: number;
  /** Serve HTTPS with these PEM files. */
  tls?: { cert: string; key: string };
  /** With `lan` or `tls`, the host name that devices use. With `lan`, the folder keeps it. */
  name?: string;
}

export interface LanDetails {
  setupUrl: string;
  /** The set-up page's address on each of the machine's other adapters. */
  otherSetupUrls: string[];
  /** The player's address with no name in it, for networks that block `.local`. */
  fallbackUrl: string | null;
  /** The SHA-256 of the authority's certificate. */
  fingerprint: string;
  /** Other names that this data folder has been served under. */
  earlierNames: string[];
  /** This machine's `.local` name, if the folder has kept another, which iPads may then fail to find. */
  renamedTo: string | null;
}

export interface Network {
  /** The address for devices. */
  url: string;
  /** Plain HTTP, for the CLI on this machine. */
  localUrl: string;
  lan: LanDetails | null;
  close: () => Promise<void>;
}

const CHECK_CERTIFICATE_MS = 60_000;

/** Opens the listeners that the options call for, and returns their addresses. If one fails, the others are closed. */
export async function serve(
  app: RequestListener,
  layout: DataLayout,
  options: NetworkOptions,
  log: (message: string) => void,
): Promise<Network> {
  const host = options.host ?? (options.lan ? '0.0.0.0' : '127.0.0.1');
  const addresses = () => reachableAddresses(host);
  const bestAddress = () => addresses()[0] ?? host;
  const listeners: PortListener[] = [];
  const close = async () => {
    await Promise.all(listeners.map((listener) => listener.close()));
  };
  const opened = async (listening: Promise<PortListener>) => {
    const listener = await listening;
    listeners.push(listener);
    return listener.port;
  };

  try {
    if (!options.lan && !options.tls) {
      const port = await opened(listen(createServer(app), host, options.port));
      const localUrl = origin('http', isWildcard(host) ? '127.0.0.1' : host, port);
      return { url: origin('http', bestAddress(), port), localUrl, lan: null, close };
    }
    // A plain loopback listener lets the CLI on this machine work without the certificate's name, or trust in it.
    const localUrl = origin('http', '127.0.0.1', await opened(listen(createServer(app), '127.0.0.1', 0)));
    if (options.tls) {
      const source = fileCredentials(options.tls);
      const name = options.name ?? nameIn(await source()) ?? bestAddress();
      const port = await opened(listenSecurely(app, source, host, options.port, log));
      return { url: origin('https', name, port), localUrl, lan: null, close };
    }

    const { authorityFor, certifiable, keepName, servedNames } = await import('./certificates.js');
    const own = await localName();
    const served = await servedNames(layout, own);
    const name = options.name ?? served[0] ?? own;
    const authority = await authorityFor(layout, name, addresses());
    const port = await opened(
      listenSecurely(app, issuedCredentials(authority, addresses), host, options.port, log),
    );
    const url = origin('https', name, port);
    const fallbackUrl = () =>
      certifiable(authority, addresses()).map((address) => origin('https', address, port))[0] ?? null;
    const page = createServer(setupApp({ authority: authority.cert, name, playerUrl: url, fallbackUrl }));
    const setupPort = await opened(
      listen(page, host, options.setupPort ?? (options.port && (options.port + 1) % 65_536)),
    );
    if (name !== (served[0] ?? name)) {
      await keepName(layout, authority).catch((error: unknown) =>
        log(`Couldn't save the name, so give --name ${name} next time too: ${messageOf(error)}`),
      );
    }
    const lan: LanDetails = {
      setupUrl: origin('http', bestAddress(), setupPort),
      otherSetupUrls: addresses()
        .slice(1)
        .map((address) => origin('http', address, setupPort)),
      fallbackUrl: fallbackUrl(),
      fingerprint: new X509Certificate(authority.cert).fingerprint256,
      earlierNames: served.filter((other) => other !== name),
      renamedTo: !options.name && name.endsWith('.local') && name !== own ? own : null,
    };
    return { url, localUrl, lan, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Listens with HTTPS, and asks `source` for a newer certificate every minute. */
async function listenSecurely(
  app: RequestListener,
  source: CredentialSource,
  host: string,
  port: number,
  log: (message: string) => void,
): Promise<PortListener> {
  let current = await source();
  const server = createSecureServer(current, app);
  const listener = await listen(server, host, port);
  const renew = async () => {
    const next = await source();
    if (next.cert === current.cert) return;
    server.setSecureContext((current = next));
    log('Took up a new certificate');
  };
  const keepOld = (error: unknown) => log(`Keeping the old certificate: ${messageOf(error)}`);
  const timer = setInterval(() => void renew().catch(keepOld), CHECK_CERTIFICATE_MS).unref();
  server.on('close', () => clearInterval(timer));
  return listener;
}
