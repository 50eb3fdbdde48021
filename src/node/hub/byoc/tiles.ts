import { randomUUID } from 'node:crypto';
import type { CollectionTile, TileCollection } from '../../../imagery/collections/types.js';
import type { Database } from '../../server/database.js';
import { absent, refuse } from '../errors.js';
import type { Collection } from './collections.js';

export interface Tile extends CollectionTile {
  id: string;
  /** Inside the collection's bucket. */
  path: string;
  warnings?: string[];
  /** Why it was not ingested. */
  failure?: string;
  createdAt: number;
}

type Row = Pick<Tile, 'id' | 'path' | 'createdAt'> & { details: string; failure: string | null };

export const TILE_ORDERS = {
  created: 'key',
  path: 'path',
  sensingTime: "unixepoch(details ->> 'sensingTime', 'subsec')",
};

export interface TileQuery {
  path?: string;
  sort?: { field: keyof typeof TILE_ORDERS; isDescending: boolean };
}

/** The tiles of users' collections. */
export class Tiles {
  constructor(private readonly database: Database) {}

  private select({ key }: Collection, rest: string, ...values: (string | number | null)[]): Tile[] {
    const sql = `SELECT id, path, details, failure, created_at AS createdAt FROM hub_tiles WHERE collection = ? ${rest}`;
    return this.database.all<Row>(sql, key, ...values).map(({ details, failure, ...row }) => ({
      ...(JSON.parse(details) as object),
      ...row,
      failure: failure ?? undefined,
    }));
  }

  get(collection: Collection, id: string): Tile {
    return this.select(collection, 'AND id = ?', id)[0] ?? absent('tile', id);
  }

  at(collection: Collection, path: string): Tile | undefined {
    return this.select(collection, 'AND path = ?', path)[0];
  }

  list(collection: Collection, { path, sort }: TileQuery, offset: number, limit: number): Tile[] {
    const order = `${TILE_ORDERS[sort?.field ?? 'created']} ${sort?.isDescending ? 'DESC' : 'ASC'}, key`;
    return this.select(
      collection,
      `AND path = coalesce(?, path) ORDER BY ${order} LIMIT ? OFFSET ?`,
      path ?? null,
      limit,
      offset,
    );
  }

  /** Oldest first, since of two tiles with one time the later wins. */
  ingested(collection: Collection): Tile[] {
    return this.select(collection, 'AND failure IS NULL ORDER BY key');
  }

  save({ key }: Collection, { id, path, failure, createdAt, ...details }: Tile): void {
    const sql = `INSERT INTO hub_tiles VALUES (NULL, ?, ?, ?, ?, ?, ?)
      ON CONFLICT (id) DO UPDATE SET path = excluded.path, details = excluded.details, failure = excluded.failure`;
    this.database.run(sql, id, key, path, JSON.stringify(details), failure ?? null, createdAt);
  }

  remove({ id }: Tile): void {
    this.database.run('DELETE FROM hub_tiles WHERE id = ?', id);
  }

  /** Copies the ingested tiles whose path the target does not have. */
  copy(from: Collection, to: Collection): void {
    for (const tile of this.ingested(from)) {
      if (!this.at(to, tile.path)) this.save(to, { ...tile, id: randomUUID(), createdAt: Date.now() });
    }
  }

  asLibraryCollection(collection: Collection): TileCollection {
    const { id, root, bands, noData } = collection;
    if (!bands) refuse(`the collection ${id} has no ingested tile, and so no bands`);
    const tiles = this.ingested(collection).map(
      ({ id, path, sensingTime, cloudCoverage, coverGeometry, tileGeometry }) => ({
        ...{ id, sensingTime, cloudCoverage, coverGeometry, tileGeometry },
        path: root + path,
      }),
    );
    return { name: `the collection ${id}`, bands, noData, tiles };
  }
}
