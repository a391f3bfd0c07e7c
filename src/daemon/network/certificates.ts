// A private certificate authority for one name. Its name constraints mean that an iPad which trusts it trusts it for
// that name and for private addresses only, so even a stolen key can't pass for a public site.
import 'reflect-metadata';
import { createPrivateKey, KeyObject, randomBytes, webcrypto, X509Certificate } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { BlockList, isIPv4 } from 'node:net';
import { join } from 'node:path';
import { AsnConvert } from '@peculiar/asn1-schema';
import {
  GeneralName,
  GeneralSubtree,
  GeneralSubtrees,
  id_ce_nameConstraints,
  NameConstraints,
} from '@peculiar/asn1-x509';
import * as x509 from '@peculiar/x509';
import * as z from 'zod';
import { byCodePoint } from '../../engine/order.js';
import type { DataLayout } from '../locations.js';
import { damaged, FORMAT, parseStored } from '../store/damage.js';
import { codeOf, makeFolder, readIfPresent, replaceFile } from '../store/durable.js';

const DAY_MS = 86_400_000;
/** Apple accepts a server certificate of up to 398 days. */
const LIFE_DAYS = { authority: 20 * 365, server: 90 };
const RSA = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 2048,
  publicExponent: new Uint8Array([1, 0, 1]),
};
const PRIVATE_NETWORKS = [
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
];

const authoritySchema = z.object({
  format: z.literal(FORMAT),
  name: z.string(),
  networks: z.array(z.string()),
  cert: z.string(),
  key: z.string(),
  /** When the folder was last switched to this name from another. */
  chosenAt: z.string().optional(),
});

export type Authority = z.infer<typeof authoritySchema>;

/** A certificate and its private key, both as PEM. */
export interface Credentials {
  cert: string;
  key: string;
}

/**
 * Returns the authority for `name`, and makes it if there is none. A new one also covers any public `addresses` that
 * the machine has now, as on a campus.
 */
export async function authorityFor(
  layout: DataLayout,
  name: string,
  addresses: string[],
): Promise<Authority> {
  const path = pathOf(layout, name);
  const stored = await readIfPresent(path);
  if (stored !== null) return requireMatchingKey(parseStored(stored, authoritySchema, path), path);

  const own = addresses.filter((address) => isIPv4(address) && !covers(PRIVATE_NETWORKS, address));
  const networks = [...PRIVATE_NETWORKS, ...own.map((address) => `${address}/32`)];
  const keys = await webcrypto.subtle.generateKey(RSA, true, ['sign', 'verify']);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    ...termOf(LIFE_DAYS.authority),
    name: [{ CN: [`psypad on ${name}`.slice(0, 64)] }, { O: [`psypad ${randomBytes(4).toString('hex')}`] }],
    keys,
    signingAlgorithm: RSA,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
      nameConstraints(name, networks),
    ],
  });
  const authority: Authority = { format: FORMAT, name, networks, ...pemOf(certificate, keys.privateKey) };
  await save(layout, authority);
  return authority;
}

/**
 * Returns the names that a data folder has been served under, with the one to keep first. Where no choice is recorded,
 * that is `own`, or else the newest.
 */
export async function servedNames(layout: DataLayout, own: string): Promise<string[]> {
  const files = await readdir(layout.authorities).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  });
  const served = [];
  for (const file of files) {
    const name = /^([a-z0-9-][a-z0-9.-]*)\.json$/.exec(file)?.[1];
    if (name === undefined) continue;
    const authority = await authorityFor(layout, name, []).catch(() => null);
    // A damaged one may have been the choice, so it comes first, and stops a start that names no other.
    const madeAt = authority ? Date.parse(new X509Certificate(authority.cert).validFrom) : 0;
    served.push({ name, chosenAt: authority ? (authority.chosenAt ?? '') : '9999', madeAt });
  }
  return served
    .sort(
      (a, b) =>
        byCodePoint(b.chosenAt, a.chosenAt) ||
        Number(b.name === own) - Number(a.name === own) ||
        b.madeAt - a.madeAt,
    )
    .map(({ name }) => name);
}

/** Puts an authority's name first among the `servedNames`. */
export function keepName(layout: DataLayout, authority: Authority): Promise<void> {
  return save(layout, { ...authority, chosenAt: new Date().toISOString() });
}

function pathOf(layout: DataLayout, name: string): string {
  return join(layout.authorities, `${name}.json`);
}

async function save(layout: DataLayout, authority: Authority): Promise<void> {
  await makeFolder(layout.authorities);
  await replaceFile(layout, pathOf(layout, authority.name), `${JSON.stringify(authority, null, 1)}\n`);
}

function requireMatchingKey(authority: Authority, path: string): Authority {
  try {
    if (new X509Certificate(authority.cert).checkPrivateKey(createPrivateKey(authority.key)))
      return authority;
  } catch {
    // A certificate or key that can't be parsed is reported below, as one that doesn't match is.
  }
  throw damaged(path, 'its certificate and key are not a pair');
}

/**
 * Returns those of the addresses that the authority may vouch for. One outside its constraints would spoil a whole
 * certificate.
 */
export function certifiable(authority: Authority, addresses: string[]): string[] {
  return addresses.filter((address) => isIPv4(address) && covers(authority.networks, address));
}

/** Returns a new key and server certificate, signed by the authority, for its name and these addresses. */
export async function issueCertificate(authority: Authority, addresses: string[]): Promise<Credentials> {
  const issuer = new x509.X509Certificate(authority.cert);
  const issuerKey = createPrivateKey(authority.key).export({ type: 'pkcs8', format: 'der' });
  const keys = await webcrypto.subtle.generateKey(RSA, true, ['sign', 'verify']);
  const certificate = await x509.X509CertificateGenerator.create({
    ...termOf(LIFE_DAYS.server),
    subject: 'CN=psypad daemon',
    issuer: issuer.subjectName,
    publicKey: keys.publicKey,
    signingKey: await webcrypto.subtle.importKey('pkcs8', issuerKey, RSA, false, ['sign']),
    signingAlgorithm: RSA,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(
        x509.KeyUsageFlags.digitalSignature | x509.KeyUsageFlags.keyEncipherment,
        true,
      ),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension([
        { type: 'dns', value: authority.name },
        ...addresses.map((value) => ({ type: 'ip' as const, value })),
      ]),
      await x509.AuthorityKeyIdentifierExtension.create(issuer.publicKey),
    ],
  });
  return pemOf(certificate, keys.privateKey);
}

/** Returns a new certificate's serial number and dates. It starts a day ago, for an iPad whose clock is slow. */
function termOf(days: number) {
  const serialNumber = `01${randomBytes(15).toString('hex')}`;
  return {
    serialNumber,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + days * DAY_MS),
  };
}

function pemOf(certificate: x509.X509Certificate, key: webcrypto.CryptoKey): Credentials {
  return {
    cert: certificate.toString('pem'),
    key: KeyObject.from(key).export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}

function covers(networks: string[], address: string): boolean {
  const list = new BlockList();
  for (const [base = '', bits] of networks.map((network) => network.split('/')))
    list.addSubnet(base, Number(bits));
  return list.check(address);
}

/** Returns the extension of RFC 5280, section 4.2.1.10, that limits an authority to this name and these networks. */
function nameConstraints(name: string, networks: string[]): x509.Extension {
  const permitted = [
    { dNSName: name },
    ...networks.map((network) => ({ iPAddress: network })),
    // A kind of name that is not listed is not limited, so email is held to a domain that can't exist.
    { rfc822Name: 'psypad.invalid' },
  ].map((base) => new GeneralSubtree({ base: new GeneralName(base) }));
  const constraints = new NameConstraints({ permittedSubtrees: new GeneralSubtrees(permitted) });
  return new x509.Extension(id_ce_nameConstraints, true, AsnConvert.serialize(constraints));
}
