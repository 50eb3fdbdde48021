import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PlotproofError } from '../../core/errors.js';
import type { Settings } from '../server/options.js';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

async function keyInFolder(folder: string): Promise<string> {
  const path = join(folder, 'secret.key');
  try {
    return (await readFile(path, 'utf8')).trim();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  const key = randomBytes(32).toString('base64url');
  await writeFile(`${path}.partial`, key, { mode: 0o600, flush: true });
  await rename(`${path}.partial`, path);
  return key;
}

/** Encrypts users' storage credentials, and signs access tokens. */
export class Secrets {
  private constructor(private readonly key: string) {}

  static async open({ secretKey, data }: Pick<Settings, 'secretKey' | 'data'>): Promise<Secrets> {
    return new Secrets(secretKey ?? (await keyInFolder(data)));
  }

  private keyFor(purpose: 'sealing' | 'signing'): Buffer {
    return Buffer.from(hkdfSync('sha256', this.key, 'plotproof', purpose, 32));
  }

  seal(value: unknown): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.keyFor('sealing'), nonce);
    const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
    return Buffer.concat([nonce, text, cipher.getAuthTag()]).toString('base64');
  }

  unseal<Value>(sealed: string): Value {
    const bytes = Buffer.from(sealed, 'base64');
    const decipher = createDecipheriv(CIPHER, this.keyFor('sealing'), bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      const text = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      return JSON.parse(text.toString()) as Value;
    } catch {
      throw new PlotproofError(
        'invalid_option',
        "stored credentials cannot be read, as the server's secret key has changed",
      );
    }
  }

  sign(text: string): string {
    return createHmac('sha256', this.keyFor('signing')).update(text).digest('base64url');
  }
}
