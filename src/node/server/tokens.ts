import { createHash, randomBytes } from 'node:crypto';
import { PlotproofError } from '../../core/errors.js';
import { quote } from '../../plots/text/fold.js';
import type { Database } from './database.js';

const MIGRATIONS = [
  `CREATE TABLE tokens (
    id TEXT PRIMARY KEY,
    user TEXT NOT NULL,
    email TEXT,
    hash TEXT NOT NULL UNIQUE,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
  )`,
];

/** No colon, because a user's name is also an OAuth client id, which Basic authentication ends at one. */
const USER_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]{0,127}$/u;
const ADDRESS = /^[^\s\p{C}@<>()[\],;:"\\]+@[^\s\p{C}@<>()[\],;:"\\]+$/u;

/** Who is asking. */
export interface Caller {
  user: string;
  /** Where statement packs are mailed. */
  email?: string;
  /** The token that was shown, unless it was a JWT. */
  tokenId?: string;
}

export interface TokenRecord {
  id: string;
  user: string;
  email: string | null;
  created_at: number;
  revoked_at: number | null;
}

export function isMailAddress(value: unknown): value is string {
  return typeof value === 'string' && value.length <= 254 && ADDRESS.test(value);
}

/** A token is 256 random bits, so a slow or salted hash would add nothing. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export class Tokens {
  constructor(private readonly database: Database) {
    database.migrate('tokens', MIGRATIONS);
  }

  /** The token is given once, and only its hash is kept. */
  create(user: string, email?: string): { id: string; token: string } {
    if (!USER_NAME.test(user)) {
      throw new PlotproofError('invalid_option', `the user is ${quote(user)}; expected letters, digits and . _ @ + -`);
    }
    if (email !== undefined && !isMailAddress(email)) {
      throw new PlotproofError('invalid_option', `the address is ${quote(email)}; expected one like name@example.com`);
    }
    const id = randomBytes(6).toString('hex');
    const token = `pp_${randomBytes(32).toString('base64url')}`;
    const address = email ?? (isMailAddress(user) ? user : null);
    this.database.run('INSERT INTO tokens VALUES (?, ?, ?, ?, ?, NULL)', id, user, address, hashOf(token), Date.now());
    return { id, token };
  }

  list(): TokenRecord[] {
    return this.database.all('SELECT id, user, email, created_at, revoked_at FROM tokens ORDER BY rowid');
  }

  /** Takes a token's id, or the token itself. */
  revoke(id: string): void {
    const sql = 'UPDATE tokens SET revoked_at = coalesce(revoked_at, ?) WHERE id = ? OR hash = ?';
    if (this.database.run(sql, Date.now(), id, hashOf(id)).changes > 0) return;
    throw new PlotproofError('not_found', 'there is no such token; "plotproof token list" shows their ids');
  }

  /** Whether the token with this id exists and is not revoked. */
  isLive(id: string): boolean {
    return this.database.get('SELECT 1 FROM tokens WHERE id = ? AND revoked_at IS NULL', id) !== undefined;
  }

  /** The owner of a token that exists and is not revoked. */
  verify(token: string): Caller | undefined {
    const sql = 'SELECT id, user, email FROM tokens WHERE hash = ? AND revoked_at IS NULL';
    const record = this.database.get<TokenRecord>(sql, hashOf(token));
    return record && { user: record.user, email: record.email ?? undefined, tokenId: record.id };
  }
}
