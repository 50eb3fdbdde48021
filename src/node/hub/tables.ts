/** Columns named `sealed` hold JSON that is encrypted, as it has credentials in it. Times are in milliseconds. */
export const MIGRATIONS = [
  `CREATE TABLE hub_collections (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    user TEXT NOT NULL,
    name TEXT NOT NULL,
    -- Such as s3://bucket/
    root TEXT NOT NULL,
    sealed TEXT NOT NULL,
    bands TEXT,
    no_data REAL,
    created_at INTEGER NOT NULL
  );
  CREATE INDEX hub_collections_by_user ON hub_collections (user);
  CREATE TABLE hub_tiles (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    collection INTEGER NOT NULL REFERENCES hub_collections (key) ON DELETE CASCADE,
    path TEXT NOT NULL,
    -- JSON: its time, cloud coverage, geometries and warnings.
    details TEXT NOT NULL,
    -- Why it was not ingested.
    failure TEXT,
    created_at INTEGER NOT NULL,
    UNIQUE (collection, path)
  );
  CREATE TABLE hub_batches (
    job INTEGER PRIMARY KEY REFERENCES jobs (key) ON DELETE CASCADE,
    description TEXT,
    user_action TEXT NOT NULL DEFAULT 'NONE',
    user_action_at INTEGER,
    units REAL NOT NULL DEFAULT 0
  );
  CREATE TABLE hub_instances (
    id TEXT PRIMARY KEY,
    user TEXT NOT NULL,
    token TEXT,
    configuration TEXT NOT NULL
  );
  CREATE TABLE hub_usage (
    user TEXT NOT NULL,
    -- Such as 2025-03, in UTC.
    month TEXT NOT NULL,
    units REAL NOT NULL,
    PRIMARY KEY (user, month)
  );`,
];
