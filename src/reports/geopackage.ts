import type { Geometry } from 'geojson';
import { geojsonToWkb } from 'hyparquet-writer/src/wkb.js';
import type { Database, SqlValue } from 'sql.js';
import { boundsOf } from '../geo/bbox-polygons.js';
import { emptyBox, extendBox, type Box } from '../geo/box.js';
import { mapPositions } from '../geo/walk.js';
import { loadSqlite } from '../plots/formats/sqlite.js';

export interface ReferenceSystem {
  epsg: number;
  name: string;
  /** Readers look the code up where this is left out. */
  wkt?: string;
}

export interface TableDefinition {
  name: string;
  description?: string;
  /** Besides `fid` and `geom`, which every table has. */
  columns: { name: string; type: 'TEXT' | 'REAL' | 'INTEGER' | 'BOOLEAN' }[];
  /** Default: any. */
  geometryType?: Geometry['type'];
  /** Default `geom`. */
  geometryColumn?: string;
  /** Default: WGS84. */
  system?: ReferenceSystem;
}

export interface FeatureTable {
  /** Values go in the order of the columns. Heights are left out of the geometry. */
  insert(geometry: Geometry | null, values: (string | number | boolean | null | undefined)[]): void;
}

export const OWN_COLUMNS = ['fid', 'geom'];
/** SQLite's limit, less those. */
export const MAX_COLUMNS = 2000 - OWN_COLUMNS.length;

const WGS84: ReferenceSystem = {
  epsg: 4326,
  name: 'WGS 84',
  wkt:
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
};

// GeoPackage 1.2. The application id spells "GPKG", and the two undefined systems are required.
const SCHEMA = `
PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200; PRAGMA journal_mode = OFF;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL), ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL);
BEGIN;`;

const HEADER_BYTES = 40;

/** SQLite ends a text at its first NUL. */
const withoutNul = (text: string): string => text.replaceAll('\0', '\ufffd');
const quoted = (name: string): string => `"${withoutNul(name).replaceAll('"', '""')}"`;

/** "GP", version 0, the flags for little-endian with an envelope, the system, the envelope, and then WKB. */
function geometryBlob(geometry: Geometry, epsg: number, extent: Box): Uint8Array {
  const box = boundsOf(geometry);
  extendBox(extent, ...box);
  const wkb = geojsonToWkb(mapPositions(geometry, ([x, y]) => [x, y]));
  const blob = new Uint8Array(HEADER_BYTES + wkb.length);
  const view = new DataView(blob.buffer);
  blob.set([0x47, 0x50, 0, 0b11]);
  view.setInt32(4, epsg, true);
  [box[0], box[2], box[1], box[3]].forEach((edge, index) => view.setFloat64(8 + 8 * index, edge, true));
  blob.set(wkb, HEADER_BYTES);
  return blob;
}

/** A GeoPackage that is built in memory. It has no spatial index, which this build of SQLite cannot make. */
export class GeoPackage {
  private readonly extents = new Map<string, Box>();

  private constructor(private readonly database: Database) {
    database.exec(SCHEMA);
    this.addSystem(WGS84);
  }

  static async create(): Promise<GeoPackage> {
    return new GeoPackage(new (await loadSqlite()).Database());
  }

  addTable({
    name,
    description = '',
    columns,
    geometryType,
    geometryColumn = 'geom',
    system = WGS84,
  }: TableDefinition): FeatureTable {
    const { database } = this;
    const type = (geometryType ?? 'Geometry').toUpperCase();
    const declared = columns.map((column) => `, ${quoted(column.name)} ${column.type}`).join('');
    this.addSystem(system);
    database.run(
      `CREATE TABLE ${quoted(name)} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${quoted(geometryColumn)} ${type}${declared})`,
    );
    database.run(
      "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, srs_id) VALUES (?, 'features', ?, ?, ?)",
      [name, name, description, system.epsg],
    );
    database.run('INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)', [
      name,
      geometryColumn,
      type,
      system.epsg,
    ]);

    const extent = emptyBox();
    this.extents.set(name, extent);
    const statement = database.prepare(`INSERT INTO ${quoted(name)} VALUES (NULL, ?${', ?'.repeat(columns.length)})`);
    return {
      insert(geometry, values) {
        const row = columns.map(({ type }, index): SqlValue => {
          const value = values[index];
          if (value == null) return null;
          return type === 'TEXT' ? withoutNul(String(value)) : Number(value);
        });
        statement.run([geometry && geometryBlob(geometry, system.epsg, extent), ...row]);
      },
    };
  }

  /** The file. Nothing can be added after this. */
  bytes(): Uint8Array {
    for (const [name, extent] of this.extents) {
      if (extent[0] > extent[2]) continue;
      const update = 'UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?';
      this.database.run(update, [...extent, name]);
    }
    this.database.run('COMMIT');
    return this.database.export();
  }

  close(): void {
    this.database.close();
  }

  private addSystem({ epsg, name, wkt = 'undefined' }: ReferenceSystem): void {
    this.database.run("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, 'EPSG', ?, ?, NULL)", [
      name,
      epsg,
      epsg,
      wkt,
    ]);
  }
}
