import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import pLimit from 'p-limit';
import { MiB } from '../../common/bytes.js';
import { checkLength, type Problem, problems } from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';

/**
 * The work of OWASP's r = 8, p = 5, which stored hashes may have, so both take about as long. It needs 40 MiB:
 * glibc gives back a block over 32 MiB, but would keep a smaller one for each thread of the pool.
 */
const cost = { ln: 14, r: 20, p: 2 };
const shortest = 8;
const longest = 1024;
const maxWaiting = 200;

export function checkPassword(field: 'password' | 'newPassword', password: string): Problem[] {
  if (password.trim() === '') return [problems.required(field)];
  if (password.length < shortest) return [problems.tooShort(field, shortest)];
  return checkLength(field, password, longest);
}

export function generatePassword(): string {
  return randomBytes(12).toString('hex');
}

/** Hashes are PHC strings, which carry their own parameters. */
export class Passwords {
  // scrypt shares Node's four pool threads with file I/O, and must not take them all.
  private readonly limit = pLimit(2);

  async hash(password: string): Promise<string> {
    const salt = randomBytes(16);
    const key = await this.derive(password, salt, cost);
    return `$scrypt$ln=${cost.ln},r=${cost.r},p=${cost.p}$${unpadded(salt)}$${unpadded(key)}`;
  }

  /** Takes as long without a hash as with one, so that the time does not tell which users exist. */
  async verify(password: string, hash: string | null | undefined): Promise<boolean> {
    // No password is this long, and normalising a very long text can take minutes.
    if (password.length > 4 * longest) return false;
    const [, ln, r, p, salt = '', key] =
      /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$(.+)\$(.+)$/.exec(hash ?? '') ?? [];
    const used = key ? { ln: Number(ln), r: Number(r), p: Number(p) } : cost;
    const derived = await this.derive(password, Buffer.from(salt, 'base64'), used);
    return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'base64'));
  }

  private derive(password: string, salt: Buffer, { ln, r, p }: typeof cost): Promise<Buffer> {
    if (this.limit.pendingCount >= maxWaiting) {
      throw new RequestError('UNAVAILABLE', msg('login.busy'), {
        retryAfterSeconds: 5,
      });
    }
    return this.limit(
      () =>
        new Promise<Buffer>((resolve, reject) => {
          scrypt(
            password.normalize('NFKC'),
            salt,
            32,
            { N: 2 ** ln, r, p, maxmem: 256 * MiB },
            (error, key) => (error ? reject(error) : resolve(key)),
          );
        }),
    );
  }
}

function unpadded(bytes: Buffer): string {
  return bytes.toString('base64').replace(/=+$/, '');
}
