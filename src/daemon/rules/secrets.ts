import { createHash, pbkdf2, randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { AdminPassword } from '../../engine/protocol.js';
import type { Account } from '../store/document.js';

type PasswordHash = NonNullable<Account['password']>;

/** Returns the SHA-256 of a text's UTF-8 bytes, in hex. */
export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Returns a random id of ten hex digits for a record. It is not a secret. */
export function newId(): string {
  return randomBytes(5).toString('hex');
}

/**
 * Returns a new token and the hash to store for it. With 256 random bits there is nothing to guess, so a fast hash is
 * enough.
 */
export function newToken(): { token: string; hash: string } {
  const token = `psypad_${randomBytes(32).toString('hex')}`;
  return { token, hash: sha256(token) };
}

/**
 * A code has only letters, so that one page of the keyboard serves. It has no vowels, so it spells no words, and no
 * letter that is easily taken for another.
 */
const CODE_LETTERS = 'BCDFGHJKLMNPRSTWXZ';

/** Returns a random pairing code of eight letters, such as BCDF-GHJK. */
export function newPairingCode(): string {
  const four = () =>
    Array.from({ length: 4 }, () => CODE_LETTERS.charAt(randomInt(CODE_LETTERS.length))).join('');
  return `${four()}-${four()}`;
}

/**
 * Returns the hash of a pairing code, ignoring letter case and all but letters and digits. An iPad's keyboard adds
 * spaces and full stops, and makes dashes of its own.
 */
export function pairingCodeHash(typed: string): string {
  return sha256(
    typed
      .normalize('NFKC')
      .toUpperCase()
      .replace(/[^\p{L}\p{N}]/gu, ''),
  );
}

/** This is one of OWASP's equivalent settings for scrypt, and takes 32 MB of memory. */
const SCRYPT_COST = { N: 2 ** 15, r: 8, p: 3 };

function derive(
  password: string,
  { N, r, p, salt }: Pick<PasswordHash, 'N' | 'r' | 'p' | 'salt'>,
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { N, r, p, maxmem: 256 * N * r };
    scrypt(password.normalize('NFC'), Buffer.from(salt, 'hex'), 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

/** Returns the scrypt hash of an account's password, with its new salt and its cost. */
export async function hashPassword(password: string): Promise<PasswordHash> {
  const settings = { ...SCRYPT_COST, salt: randomBytes(16).toString('hex') };
  return { ...settings, hash: (await derive(password, settings)).toString('hex') };
}

/**
 * Tells whether a password has the stored hash. It takes as long when there is no hash to match, so that the time
 * doesn't reveal which accounts exist.
 */
export async function passwordMatches(password: string, stored: PasswordHash | null): Promise<boolean> {
  const key = await derive(password, stored ?? { ...SCRYPT_COST, salt: '' });
  return stored !== null && timingSafeEqual(key, Buffer.from(stored.hash, 'hex'));
}

/**
 * Returns the PBKDF2 hash of a password for a device's admin panel. Over plain HTTP an iPad must check it in
 * JavaScript, which limits the iterations.
 */
export async function hashAdminPassword(password: string): Promise<AdminPassword> {
  const salt = randomBytes(16);
  const iterations = 100_000;
  const hash = await promisify(pbkdf2)(password.normalize('NFC'), salt, iterations, 32, 'sha256');
  return { salt: salt.toString('hex'), iterations, hash: hash.toString('hex') };
}
