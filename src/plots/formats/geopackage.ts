import type { Database, SqlValue } from 'sql.js';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { inBatches, unreadable, type Layer, type PlotRecord } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { plainValue, viewOf, wholeFile, wkbRecord } from './cursor.js';
import { chosenSheets, layersWithPlots, type Part } from './parts.js';
import { loadSqlite } from './sqlite.js';

interface Table {
  name: string;
  /** Null for a table of attributes. */
  geometry: string | null;
  crs: string | undefined;
}

/** The bytes of a blob's envelope, by the three bits of its flags that say which axes it has. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const rowsOf = (database: Database, sql: string): SqlValue[][] => database.exec(sql)[0]?.values ?? [];

function tablesOf(database: Database, file: string): Table[] {
  const has = (table: string): boolean =>
    rowsOf(database, `SELECT 1 FROM sqlite_master WHERE name = '${table}'`).length > 0;
  if (!has('gpkg_contents'))
    throw new PlotproofError('unsupported', `${file}: is an SQLite database but not a GeoPackage`);
  const features = !has('gpkg_geometry_columns')
    ? []
    : rowsOf(
        database,
        `SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
         FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY gpkg_geometry_columns.rowid`,
      );
  const tables = features.map(([name, geometry, id, organization, code, definition]): Table => {
    const isUndefined = Number(id) <= 0 || !definition || /^undefined$|^(LOCAL_CS|ENGCRS)/i.test(String(definition));
    const crs = /^epsg$/i.test(String(organization)) ? String(code) : isUndefined ? undefined : String(definition);
    return { name: String(name), geometry: String(geometry), crs };
  });
  if (tables.length > 0) return tables;
  const attributes = rowsOf(
    database,
    "SELECT table_name FROM gpkg_contents WHERE data_type IN ('attributes', 'aspatial')",
  );
  return attributes.map(([name]) => ({ name: String(name), geometry: null, crs: undefined }));
}

function blobRecord(blob: unknown): PlotRecord {
  if (blob === null) return {};
  const isSound = blob instanceof Uint8Array && blob.length > 8 && viewOf(blob).getUint16(0) === 0x4750;
  const envelope = isSound ? ENVELOPE_BYTES[(blob[3] >> 1) & 7] : undefined;
  if (envelope === undefined) return { error: unreadable('The geometry is not a GeoPackage geometry.') };
  return wkbRecord((blob as Uint8Array).subarray(8 + envelope));
}

function* recordsIn(database: Database, table: Table): Generator<PlotRecord> {
  const columns = rowsOf(database, `PRAGMA table_info(${quoted(table.name)})`).map(([, name, type]) => ({
    name: String(name),
    isBoolean: type === 'BOOLEAN',
  }));
  const geometry = columns.findIndex(({ name }) => name.toLowerCase() === table.geometry?.toLowerCase());
  // An integer too long for a double is an identifier.
  const selected = columns
    .map(({ name }) => quoted(name))
    .map(
      (name) =>
        `iif(typeof(${name}) = 'integer' AND ${name} NOT BETWEEN -9e15 AND 9e15, CAST(${name} AS TEXT), ${name})`,
    );
  const statement = database.prepare(`SELECT ${selected.join(', ')} FROM ${quoted(table.name)}`);
  while (statement.step()) {
    const values = statement.get();
    const entries = columns.flatMap(({ name, isBoolean }, at) =>
      at === geometry ? [] : [[name, isBoolean && values[at] !== null ? values[at] !== 0 : plainValue(values[at])]],
    );
    yield { ...(geometry >= 0 && blobRecord(values[geometry])), properties: Object.fromEntries(entries) };
  }
}

/** Reads every feature table, each in its own reference system. */
export async function* readGeoPackage(source: ByteSource, options: ReadOptions): AsyncGenerator<Layer> {
  const [{ Database }, bytes] = await Promise.all([loadSqlite(), wholeFile(source, options)]);
  await pace(options.signal);
  const database = new Database(bytes);
  try {
    await pace(options.signal);
    const tables = tablesOf(database, source.name);
    if (tables.length === 0)
      throw new PlotproofError('no_location', `${source.name}: the GeoPackage has no table of features`);
    const parts = chosenSheets(source.name, tables, options).map((table): Part => async () => {
      const layer = { name: `${source.name}, table ${table.name}`, format: 'geopackage' };
      // A view is a query of the file's own, which could run for ever.
      const sql = `SELECT type FROM sqlite_master WHERE name = '${table.name.replaceAll("'", "''")}' COLLATE NOCASE`;
      if (rowsOf(database, sql)[0]?.[0] === 'view') {
        throw new PlotproofError('no_location', `${layer.name}: is a view; export it as a table`);
      }
      const records = inBatches(recordsIn(database, table));
      if (table.geometry !== null) return [{ ...layer, crs: table.crs, records }];
      return [await (await import('../tables/records.js')).recordTable(layer, records, options)];
    });
    yield* layersWithPlots(source.name, parts, options);
  } finally {
    database.close();
  }
}
