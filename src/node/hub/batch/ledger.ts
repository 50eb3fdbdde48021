import { localityOf, type BatchFeature, type FeatureArea } from '../../../imagery/batch/features.js';
import { quote } from '../../../plots/text/fold.js';
import { openSideDatabase, type Database } from '../../server/database.js';
import { refuse } from '../errors.js';

/** Each step may be repeated after a kill, so a write need not reach the disk before `close`. */
const SET_UP = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS features (
    position INTEGER PRIMARY KEY,
    locality INTEGER NOT NULL,
    pixels INTEGER NOT NULL,
    id INTEGER NOT NULL,
    identifier TEXT NOT NULL,
    path TEXT NOT NULL UNIQUE,
    area TEXT,
    fault TEXT
  );
  -- A feature without an outcome is pending.
  CREATE TABLE IF NOT EXISTS outcomes (
    position INTEGER PRIMARY KEY,
    status TEXT NOT NULL,
    error TEXT,
    delivered INTEGER NOT NULL,
    units REAL NOT NULL
  );`;

export interface Outcome {
  status: 'DONE' | 'FATAL';
  /** Also why a feature that is done has no new file. */
  error?: string;
  delivered: boolean;
  units: number;
}

export interface Entry extends BatchFeature {
  position: number;
  /** Null while it is pending. */
  status: Outcome['status'] | null;
}

/** The locality and position of a chunk's first feature. */
export type Start = [locality: number, position: number];

type Row = Omit<Entry, 'area' | 'fault'> & { area: string | null; fault: string | null };

const SLICE = 1000;
/** So many features from a `Start` on, in the order of the work. */
const FROM_START = 'WHERE (locality, position) >= (?, ?) ORDER BY locality, position LIMIT ?';

/** A batch's features and what became of each. It is a file in the job's folder, and goes with the job. */
export class Ledger {
  private constructor(private readonly database: Database) {}

  static async open(folder: string): Promise<Ledger> {
    return new Ledger(await openSideDatabase(folder, 'features.sqlite', SET_UP));
  }

  note(name: string, value: unknown): void {
    this.database.run('INSERT OR REPLACE INTO notes VALUES (?, ?)', name, JSON.stringify(value));
  }

  noted<Value>(name: string): Value | undefined {
    const row = this.database.get<{ value: string }>('SELECT value FROM notes WHERE name = ?', name);
    return row && (JSON.parse(row.value) as Value);
  }

  /** Refuses a feature whose files would replace another's. */
  add(features: BatchFeature[], pathOf: (feature: BatchFeature) => string): void {
    const sql = 'INSERT OR IGNORE INTO features VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)';
    this.database.transaction(() => {
      for (const feature of features) {
        const { id, identifier, area, fault = null } = feature;
        const [locality, pixels] = area ? [localityOf(area), area.width * area.height] : [0, 0];
        const path = pathOf(feature);
        if (
          this.database.run(sql, locality, pixels, id, identifier, path, area ? JSON.stringify(area) : null, fault)
            .changes > 0
        )
          continue;
        refuse(
          `two features would be written to ${path}; the id ${id} or the identifier ${quote(identifier)} is not unique across all tables`,
        );
      }
    });
  }

  /** Call once all features are added. Kept up as they come, the index would be rewritten whole by each transaction. */
  putInOrder(): void {
    this.database.run('CREATE INDEX features_in_order ON features (locality, position, pixels)');
  }

  private select(rest: string, ...values: number[]): Entry[] {
    const sql = `SELECT position, id, identifier, area, fault, status FROM features LEFT JOIN outcomes USING (position) ${rest}`;
    return this.database.all<Row>(sql, ...values).map(({ area, fault, ...row }) => ({
      ...row,
      area: area === null ? undefined : (JSON.parse(area) as FeatureArea),
      fault: fault ?? undefined,
    }));
  }

  chunk(start: Start, size: number): Entry[] {
    return this.select(FROM_START, ...start, size);
  }

  /** How many of a chunk's features are FATAL, and the units that all have cost. */
  totals(start: Start, size: number): { failed: number; units: number } {
    const sql = `SELECT count(*) FILTER (WHERE status = 'FATAL') AS failed, total(units) AS units
      FROM (SELECT position FROM features ${FROM_START})
      JOIN outcomes USING (position)`;
    return this.database.get(sql, ...start, size)!;
  }

  /** By position, from 1. */
  at(position: number): Entry {
    return this.select('WHERE position = ?', position)[0];
  }

  /** Every feature in the order of the input, a slice at a time. */
  *slices(): Generator<Entry[]> {
    for (let after = 0; ; after += SLICE) {
      const slice = this.select('WHERE position > ? ORDER BY position LIMIT ?', after, SLICE);
      if (slice.length === 0) return;
      yield slice;
    }
  }

  /** What is needed to cut the next chunk, in the order of the work. */
  following(start: Start, limit: number): { locality: number; position: number; pixels: number }[] {
    const sql = `SELECT locality, position, pixels FROM features ${FROM_START}`;
    return this.database.all(sql, ...start, limit);
  }

  settle(outcomes: Map<number, Outcome>): void {
    this.database.transaction(() => {
      for (const [position, { status, error = null, delivered, units }] of outcomes) {
        this.database.run(
          'INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?)',
          position,
          status,
          error,
          Number(delivered),
          units,
        );
      }
    });
  }

  /** The first error, if every feature failed. */
  totalFailure(): string | undefined {
    if (this.database.get("SELECT 1 FROM outcomes WHERE status = 'DONE'")) return undefined;
    return this.database.get<{ error: string }>('SELECT error FROM outcomes ORDER BY position')?.error;
  }

  /** Writes Sentinel Hub's execution database to a new file, with a pause between slices. */
  async copyTo(path: string, pause: () => Promise<void>): Promise<void> {
    const { database } = this;
    database.run('ATTACH ? AS execution', path);
    try {
      database.get('PRAGMA execution.journal_mode = MEMORY');
      database.run('PRAGMA execution.synchronous = OFF');
      database.run(
        'CREATE TABLE execution.features (id INTEGER, name TEXT, status TEXT, error TEXT, delivered BOOLEAN)',
      );
      const sql = `INSERT INTO execution.features SELECT id, identifier, coalesce(status, 'PENDING'), error, coalesce(delivered, 0)
        FROM main.features LEFT JOIN outcomes USING (position) WHERE position > ? ORDER BY position LIMIT ?`;
      for (let after = 0; database.run(sql, after, 10 * SLICE).changes > 0; after += 10 * SLICE) await pause();
    } finally {
      database.run('DETACH execution');
    }
  }

  /** Puts all that was written on the disk, before the job's own record says that it is there. */
  close(): void {
    try {
      this.database.get('PRAGMA wal_checkpoint(PASSIVE)');
    } finally {
      this.database.close();
    }
  }
}
