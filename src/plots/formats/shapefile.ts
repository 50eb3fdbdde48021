// Written here because the usual library needs the whole file in memory, and drops a ring that is wound the wrong way.
import type { Position } from 'geojson';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { BATCH_SIZE, unreadable, type Layer, type PlotRecord } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { Cursor, smallText, viewOf } from './cursor.js';
import { openDbf } from './dbf.js';
import { polygonOfRings } from './rings.js';

export interface ShapefileParts {
  shp: ByteSource;
  dbf?: ByteSource;
  prj?: ByteSource;
  cpg?: ByteSource;
}

const HEADER_BYTES = 100;
/** Shape types. Ten more is the same with Z and M, twenty more with M. */
const [POINT, LINE, POLYGON, MULTIPOINT, MULTIPATCH] = [1, 3, 5, 8, 31];

function positionsAt(view: DataView, start: number, count: number, heights?: number): Position[] {
  if (start + 16 * count > view.byteLength) throw new RangeError();
  const positions: Position[] = [];
  for (let index = 0, at = start; index < count; index++, at += 16) {
    const position = [view.getFloat64(at, true), view.getFloat64(at + 8, true)];
    if (heights !== undefined) position.push(view.getFloat64(heights + 8 * index, true));
    positions.push(position);
  }
  return positions;
}

function geometryOf(view: DataView): unknown {
  const code = view.getUint32(0, true);
  if (code === 0) return null;
  if (code === MULTIPATCH) return { type: 'MultiPatch' };
  const [type, hasZ] = [code % 10, code > 10 && code < 20];
  if (type === POINT) return { type: 'Point', coordinates: positionsAt(view, 4, 1, hasZ ? 20 : undefined)[0] };
  if (code > 30 || ![LINE, POLYGON, MULTIPOINT].includes(type)) throw new RangeError();
  const partCount = type === MULTIPOINT ? 0 : view.getUint32(36, true);
  const count = view.getUint32(type === MULTIPOINT ? 36 : 40, true);
  const start = type === MULTIPOINT ? 40 : 44 + 4 * partCount;
  const positions = positionsAt(view, start, count, hasZ ? start + 16 * count + 16 : undefined);
  if (type === MULTIPOINT) return { type: 'MultiPoint', coordinates: positions };
  const firsts = Array.from({ length: partCount }, (_, part) => view.getUint32(44 + 4 * part, true));
  if (firsts.some((first, part) => (part === 0 ? first > 0 : first < firsts[part - 1]))) throw new RangeError();
  const parts = firsts.map((first, part) => positions.slice(first, firsts[part + 1]));
  if (type === POLYGON) return polygonOfRings(parts);
  return parts.length === 1
    ? { type: 'LineString', coordinates: parts[0] }
    : { type: 'MultiLineString', coordinates: parts };
}

function toRecord(shape: Uint8Array, properties: unknown): PlotRecord {
  try {
    return { geometry: geometryOf(viewOf(shape)), properties };
  } catch {
    return { properties, error: unreadable('The shape is damaged.') };
  }
}

export async function readShapefile({ shp, dbf, prj, cpg }: ShapefileParts, options: ReadOptions): Promise<Layer> {
  const cursor = new Cursor(shp, options);
  const end = 2 * viewOf(await cursor.take(HEADER_BYTES)).getUint32(24);
  if (end > shp.size)
    throw new PlotproofError('invalid_file', `${shp.name}: is cut short at ${shp.size} of ${end} bytes`);
  if (/\.shx$/i.test(shp.name)) {
    throw new PlotproofError('invalid_file', `${shp.name}: is the index of a shapefile; give the .shp file`);
  }
  if (!dbf)
    options.onWarning?.(`${shp.name}: has no .dbf file beside it, so the plots have no identifiers or other columns`);
  const table = dbf && (await openDbf(dbf, cpg && (await smallText(cpg, options)), options));

  async function* records(): AsyncGenerator<PlotRecord[]> {
    let [count, deleted] = [0, 0];
    const mismatch = (): PlotproofError =>
      new PlotproofError(
        'invalid_file',
        `${shp.name}: its .dbf file has ${table?.count} rows, which is not the number of shapes`,
      );
    while (cursor.offset < end) {
      const batch: PlotRecord[] = [];
      while (batch.length < BATCH_SIZE && cursor.offset < end) {
        const shape = await cursor.take(2 * viewOf(await cursor.take(8)).getUint32(4));
        if (table && ++count > table.count) throw mismatch();
        const properties = await table?.next();
        if (properties === null) deleted++;
        else batch.push(toRecord(shape, properties));
      }
      yield batch;
    }
    if (table && count < table.count) throw mismatch();
    if (deleted > 0) options.onWarning?.(`${shp.name}: ${deleted} records are marked as deleted and were left out`);
  }
  const crs = prj && ((await smallText(prj, options)) || undefined);
  return { name: shp.name, format: 'shapefile', crs, records: records() };
}
