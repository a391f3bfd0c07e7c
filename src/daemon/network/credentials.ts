// Where the HTTPS listener's certificate comes from. A source is asked again every minute.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { messageOf, UserError } from '../../engine/problem.js';
import type { Authority, Credentials } from './certificates.js';

export type CredentialSource = () => Promise<Credentials>;

const RENEW_WITHIN_MS = 30 * 86_400_000;

/**
 * Returns a source that issues a certificate under the authority. It issues another when that one nears its end, when
 * the clock is set back past its start, or when the addresses change.
 */
export function issuedCredentials(authority: Authority, addresses: () => string[]): CredentialSource {
  let latest: { credentials: Credentials; addresses: string; from: number; until: number } | undefined;
  return async () => {
    const { certifiable, issueCertificate } = await import('./certificates.js');
    const wanted = certifiable(authority, addresses());
    if (latest?.addresses !== wanted.join() || Date.now() < latest.from || Date.now() > latest.until) {
      const credentials = await issueCertificate(authority, wanted);
      const { validFrom, validTo } = new X509Certificate(credentials.cert);
      const from = Date.parse(validFrom);
      const until = Date.parse(validTo) - RENEW_WITHIN_MS;
      latest = { credentials, addresses: wanted.join(), from, until };
    }
    return latest.credentials;
  };
}

/**
 * Returns a source that reads and checks the files each time, so that a renewal by certbot or the like needs no
 * restart.
 */
export function fileCredentials(paths: { cert: string; key: string }): CredentialSource {
  const read = (path: string) =>
    readFile(path, 'utf8').catch((error: unknown) => {
      throw Object.assign(error as Error, { path });
    });
  return async () => {
    const credentials = { cert: await read(paths.cert), key: await read(paths.key) };
    try {
      const certificate = new X509Certificate(credentials.cert);
      if (!certificate.checkPrivateKey(createPrivateKey(credentials.key)))
        throw new Error('the key is for another certificate');
      createSecureContext(credentials);
    } catch (error) {
      throw new UserError(
        `${paths.cert} and ${paths.key} are not a certificate and its key (${messageOf(error)})`,
        'Give the full chain to --cert and its key, with no passphrase, to --key. Both must be PEM.',
      );
    }
    return credentials;
  };
}

/** Returns the first host name that a certificate is for, other than a wildcard. */
export function nameIn({ cert }: Credentials): string | undefined {
  return /DNS:([a-z0-9.-]+)(,|$)/i.exec(new X509Certificate(cert).subjectAltName ?? '')?.[1];
}
