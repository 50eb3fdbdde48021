import { Builder } from 'flatbuffers';
import { magicbytes } from 'flatgeobuf/lib/mjs/constants.js';
import { ColumnType } from 'flatgeobuf/lib/mjs/flat-geobuf/column-type.js';
import { Feature } from 'flatgeobuf/lib/mjs/flat-geobuf/feature.js';
import { GeometryType } from 'flatgeobuf/lib/mjs/flat-geobuf/geometry-type.js';
import { buildHeader } from 'flatgeobuf/lib/mjs/generic/featurecollection.js';
import { buildGeometry, type IParsedGeometry } from 'flatgeobuf/lib/mjs/generic/geometry.js';
import type { HeaderMeta } from 'flatgeobuf/lib/mjs/header-meta.js';
import type { Geometry, Position } from 'geojson';
import { joinBytes } from '../bytes.js';
import { assertFits, type Cells, type Column } from './columns.js';
import { typedTable, type TableRow } from './typed-table.js';
import type { Row, WriteOptions } from './writer.js';

const TYPES = { text: ColumnType.String, number: ColumnType.Double, boolean: ColumnType.Bool };
const MAX_COLUMNS = 65_535;
const encoder = new TextEncoder();

/** What `buildGeometry` takes. Its own type demands every member, though it wants either coordinates or parts. */
interface FlatGeometry {
  type: GeometryType;
  xy?: number[];
  ends?: number[];
  parts?: FlatGeometry[];
}

function flatLines(type: GeometryType, lines: Position[][]): FlatGeometry {
  const xy: number[] = [];
  const ends = lines.map((line) => {
    for (const [x, y] of line) xy.push(x, y);
    return xy.length / 2;
  });
  return { type, xy, ends: ends.length > 1 ? ends : undefined };
}

/** Heights are left out: the header would have to promise them for every feature. */
function flatGeometry(geometry: Geometry): FlatGeometry {
  const type = GeometryType[geometry.type];
  switch (geometry.type) {
    case 'Point':
      return flatLines(type, [[geometry.coordinates]]);
    case 'MultiPoint':
    case 'LineString':
      return flatLines(type, [geometry.coordinates]);
    case 'MultiLineString':
    case 'Polygon':
      return flatLines(type, geometry.coordinates);
    case 'MultiPolygon':
      return { type, parts: geometry.coordinates.map((rings) => flatLines(GeometryType.Polygon, rings)) };
    case 'GeometryCollection':
      return { type, parts: geometry.geometries.map(flatGeometry) };
  }
}

/** Each value follows its column's number, and text its length too. Returns how much of `view` was filled. */
function packCells(cells: Cells, columns: Column[], view: DataView): number {
  let at = 0;
  columns.forEach(({ slot, type }, index) => {
    const cell = cells[slot];
    if (cell == null) return;
    view.setUint16(at, index, true);
    at += 2;
    if (type === 'boolean') {
      view.setUint8(at++, Number(cell));
    } else if (type === 'number') {
      view.setFloat64(at, Number(cell), true);
      at += 8;
    } else {
      const { written } = encoder.encodeInto(String(cell), new Uint8Array(view.buffer, at + 4));
      view.setUint32(at, written, true);
      at += 4 + written;
    }
  });
  return at;
}

/** The library's own feature writer cannot leave out a geometry, and a plot without one must still be a row. */
function featureEncoder(columns: Column[]): (row: TableRow) => Uint8Array {
  const builder = new Builder();
  // Three bytes for each UTF-16 unit, and room for any number.
  const view = new DataView(new ArrayBuffer(columns.reduce((size, { longest }) => size + 32 + 3 * longest, 0)));
  return ({ cells, geometry }) => {
    builder.clear();
    const properties = builder.createByteVector(new Uint8Array(view.buffer, 0, packCells(cells, columns, view)));
    const shape = geometry && buildGeometry(builder, flatGeometry(geometry) as IParsedGeometry);
    Feature.startFeature(builder);
    if (shape) Feature.addGeometry(builder, shape);
    Feature.addProperties(builder, properties);
    builder.finishSizePrefixed(Feature.endFeature(builder));
    return builder.asUint8Array().slice();
  };
}

/** Features keep their order, so the file has no spatial index. */
export async function* writeFlatGeobuf(
  chunks: AsyncIterable<readonly Row[]>,
  options: WriteOptions,
): AsyncGenerator<Uint8Array> {
  const table = await typedTable(chunks, options);
  const columns = table.columns.list();
  assertFits('FlatGeobuf', 'columns', columns.length, MAX_COLUMNS);
  const header = {
    geometryType: GeometryType.Unknown,
    featuresCount: table.rowCount,
    columns: columns.map(({ name, type }) => ({ name, type: TYPES[type] })),
  };
  yield magicbytes.slice();
  yield buildHeader(header as HeaderMeta, 4326);
  const encode = featureEncoder(columns);
  for await (const rows of table.blocks) yield joinBytes(rows.map(encode));
}
