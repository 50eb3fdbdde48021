import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { memo } from '../../core/collections.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { loadOptional } from './optional.js';
import { isStorageFault } from './storage-fault.js';

/** A value bound to a `?`. Users' text reaches SQL in no other way. */
type Bound = string | number | Uint8Array | null;

/** SQLite, with each statement prepared once. */
export class Database {
  private readonly statements = new Map<string, Sqlite.Statement<Bound[]>>();
  /** Hears of each unflushed transaction, which is how rows are written in bulk. */
  onUnflushed?: () => void;

  constructor(private readonly sqlite: Sqlite.Database) {}

  get path(): string {
    return this.sqlite.name;
  }

  private prepared(sql: string): Sqlite.Statement<Bound[]> {
    return memo(this.statements, sql, () => this.sqlite.prepare<Bound[]>(sql));
  }

  run(sql: string, ...values: Bound[]): Sqlite.RunResult {
    return this.prepared(sql).run(...values);
  }

  get<Row>(sql: string, ...values: Bound[]): Row | undefined {
    return this.prepared(sql).get(...values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: Bound[]): Row[] {
    return this.prepared(sql).all(...values) as Row[];
  }

  /** Each row as a list of its values, which for many rows is much quicker than an object each. */
  lists<Row extends unknown[]>(sql: string, ...values: Bound[]): Row[] {
    return this.prepared(sql)
      .raw()
      .all(...values) as Row[];
  }

  /** The first rows, until `enough` says so. It bounds a page by its bytes as well as by its length. */
  until<Row>(enough: (row: Row) => boolean, sql: string, ...values: Bound[]): Row[] {
    const rows: Row[] = [];
    for (const row of this.prepared(sql).iterate(...values) as Iterable<Row>) {
      rows.push(row);
      if (enough(row)) break;
    }
    return rows;
  }

  /** Does all of `work` or none of it. Once this returns, the change is on the disk. */
  transaction<Result>(work: () => Result): Result {
    return this.sqlite.transaction(work).immediate();
  }

  /** A transaction that reaches the disk with the next one that is flushed: for rows that count only from then on. */
  unflushed(work: () => void): void {
    this.sqlite.exec('PRAGMA synchronous = NORMAL');
    try {
      this.transaction(work);
    } finally {
      this.sqlite.exec('PRAGMA synchronous = FULL');
    }
    this.onUnflushed?.();
  }

  /**
   * Brings one area's tables up to date. A step that has been released never changes; a change is a further step.
   * Areas are counted apart, so that each part of the server keeps its tables beside its code.
   */
  migrate(area: string, steps: readonly string[]): void {
    const version = (): number =>
      this.get<{ version: number }>('SELECT version FROM migrations WHERE area = ?', area)?.version ?? 0;
    if (version() > steps.length) {
      throw new PlotproofError(
        'unsupported',
        `${this.path}: was written by a newer Plotproof ("${area}" is at ${version()}, this one knows ${steps.length})`,
      );
    }
    if (version() === steps.length) return;
    this.transaction(() => {
      for (const step of steps.slice(version())) this.sqlite.exec(step);
      this.run('INSERT OR REPLACE INTO migrations VALUES (?, ?)', area, steps.length);
    });
  }

  close(): void {
    this.sqlite.close();
  }
}

async function openSqlite(folder: string, name: string, setUp: string, timeout: number): Promise<Sqlite.Database> {
  const Driver = await loadOptional('the server', 'better-sqlite3@12', async () => {
    const { default: driver } = await import('better-sqlite3');
    // The compiled part is looked for only when a database is opened.
    driver(':memory:').close();
    return driver;
  });
  const path = join(folder, name);
  let sqlite: Sqlite.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    createPrivate(path);
    sqlite = new Driver(path, { timeout });
    return sqlite.exec(setUp);
  } catch (cause) {
    sqlite?.close();
    if ((cause as { code?: string }).code === 'SQLITE_BUSY') {
      throw new PlotproofError('invalid_option', `${folder}: another server is using this data folder`, { cause });
    }
    throw new PlotproofError('invalid_file', `${path}: cannot be opened (${messageOf(cause)})`, { cause });
  }
}

/** The database holds webhook secrets, and SQLite gives its side files the same mode. */
function createPrivate(path: string): void {
  try {
    // Only a new file is touched: closing any descriptor of an open one would drop this process's locks on it.
    closeSync(openSync(path, 'wx', 0o600));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

export async function openDatabase(folder: string): Promise<Database> {
  const setUp = `
    PRAGMA page_size = 32768;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA wal_autocheckpoint = 1024;
    PRAGMA cache_size = -6000;
    PRAGMA foreign_keys = ON;
    CREATE TABLE IF NOT EXISTS migrations (area TEXT PRIMARY KEY, version INTEGER NOT NULL);`;
  return new Database(await openSqlite(folder, 'plotproof.sqlite', setUp, 10_000));
}

/** A further database, such as one in a job's folder. A full disk stays what it is, so that the job waits for room. */
export async function openSideDatabase(folder: string, name: string, setUp: string): Promise<Database> {
  try {
    return new Database(await openSqlite(folder, name, setUp, 10_000));
  } catch (error) {
    throw error instanceof Error && isStorageFault(error.cause) ? error.cause : error;
  }
}

/** Keeps a second server out of the folder. The system drops the lock when its process ends, however it ends. */
export async function lockFolder(folder: string): Promise<{ close(): void }> {
  return openSqlite(folder, 'server.lock', 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE', 1000);
}
