import { createHash, pbkdf2, randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { AdminPassword } from '../../engine/protocol.js';
import type { Account } from '../store/document.js';

type PasswordHash = NonNullable<Account['password']>;

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Names a record. It is no secret. */
export function newId(): string {
  return randomBytes(5).toString('hex');
}

/** With 256 random bits there is nothing to guess, so a fast hash is enough to store it by. */
export function newToken(): { token: string; hash: string } {
  const token = `psypad_${randomBytes(32).toString('hex')}`;
  return { token, hash: sha256(token) };
}

/** Letters only, so that one keyboard page serves; no vowels, so no words; and none that passes for another. */
const CODE_LETTERS = 'BCDFGHJKLMNPRSTWXZ';

export function newPairingCode(): string {
  const four = () =>
    Array.from({ length: 4 }, () => CODE_LETTERS.charAt(randomInt(CODE_LETTERS.length))).join('');
  return `${four()}-${four()}`;
}

/** An iPad's keyboard adds spaces and full stops, and makes dashes of its own. */
export function pairingCodeHash(typed: string): string {
  return sha256(
    typed
      .normalize('NFKC')
      .toUpperCase()
      .replace(/[^\p{L}\p{N}]/gu, ''),
  );
}

/** One of OWASP's equivalent settings: 32 MB of memory. */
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

export async function hashPassword(password: string): Promise<PasswordHash> {
  const settings = { ...SCRYPT_COST, salt: randomBytes(16).toString('hex') };
  return { ...settings, hash: (await derive(password, settings)).toString('hex') };
}

/** Takes as long when there is no password to match, so that the time doesn't tell which accounts exist. */
export async function passwordMatches(password: string, stored: PasswordHash | null): Promise<boolean> {
  const key = await derive(password, stored ?? { ...SCRYPT_COST, salt: '' });
  return stored !== null && timingSafeEqual(key, Buffer.from(stored.hash, 'hex'));
}

/** Over plain HTTP an iPad must check this in JavaScript, which bounds the iterations. */
export async function hashAdminPassword(password: string): Promise<AdminPassword> {
  const [salt, iterations] = [randomBytes(16), 100_000];
  const hash = await promisify(pbkdf2)(password.normalize('NFC'), salt, iterations, 32, 'sha256');
  return { salt: salt.toString('hex'), iterations, hash: hash.toString('hex') };
}
