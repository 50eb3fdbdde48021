import type { Bands } from '../../../imagery/collections/bands.js';
import type { Database } from '../../server/database.js';
import { rootUrl, type Access } from '../../storage/access.js';
import { absent } from '../errors.js';
import type { Secrets } from '../secrets.js';

export interface Collection {
  key: number;
  id: string;
  user: string;
  name: string;
  /** Its bucket's URL, with a slash at the end. */
  root: string;
  /** Its `Access`. */
  sealed: string;
  /** Unset until the user or the first tile sets them. */
  bands?: Bands;
  noData?: number;
  createdAt: number;
}

type Row = Omit<Collection, 'bands' | 'noData'> & { bands: string | null; noData: number | null };

/** Users' own collections. */
export class Collections {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
  ) {}

  private select(where: string, ...values: string[]): Collection[] {
    const columns = 'key, id, user, name, root, sealed, bands, no_data AS noData, created_at AS createdAt';
    return this.database
      .all<Row>(`SELECT ${columns} FROM hub_collections WHERE ${where} ORDER BY key`, ...values)
      .map((row) => ({
        ...row,
        bands: row.bands === null ? undefined : (JSON.parse(row.bands) as Bands),
        noData: row.noData ?? undefined,
      }));
  }

  list(user: string): Collection[] {
    return this.select('user = ?', user);
  }

  find(user: string, id: string): Collection | undefined {
    return this.select('user = ? AND id = ?', user, id)[0];
  }

  get(user: string, id: string): Collection {
    return this.find(user, id) ?? absent('collection', id);
  }

  /** Does nothing if the id is taken, so that a batch's analysis may be repeated. */
  create(
    { id, user, name, bands, noData }: Pick<Collection, 'id' | 'user' | 'name' | 'bands' | 'noData'>,
    access: Access,
  ): Collection {
    const values = [
      id,
      user,
      name,
      rootUrl(access),
      this.secrets.seal(access),
      bands ? JSON.stringify(bands) : null,
      noData ?? null,
    ];
    this.database.run(
      'INSERT OR IGNORE INTO hub_collections VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...values,
      Date.now(),
    );
    return this.get(user, id);
  }

  save({ key, name, sealed, bands, noData }: Collection): void {
    const sql = 'UPDATE hub_collections SET name = ?, sealed = ?, bands = ?, no_data = ? WHERE key = ?';
    this.database.run(sql, name, sealed, bands ? JSON.stringify(bands) : null, noData ?? null, key);
  }

  remove({ key }: Collection): void {
    this.database.run('DELETE FROM hub_collections WHERE key = ?', key);
  }
}
