import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type ColumnData,
  type FileMetaData,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { BATCH_SIZE, type Layer, type PlotRecord } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import { choice } from '../mapping/choose.js';
import type { ReadOptions } from '../options.js';
import { isObject, textOf } from '../text/fold.js';
import { tryJson } from '../text/json.js';
import { plainProperties, wkbRecord } from './cursor.js';

interface GeometryColumn {
  name: string;
  /** `WKB`, or the name of a geometry type for GeoArrow's nested lists. */
  encoding: string;
  crs?: string;
  /** The column of bounding boxes, which is only an index. */
  covering?: string;
}

/** The library would decode WKB itself, but one damaged geometry would then cost the whole file. */
const asBytes = (bytes: Uint8Array): Uint8Array => bytes;
const PARSERS = { geometryFromBytes: asBytes, geographyFromBytes: asBytes };

/** An authority's code if there is one, else the PROJJSON or WKT itself. */
function crsName(crs: unknown): string | undefined {
  if (!isObject(crs)) return textOf(crs).replace(/^srid:/, '') || undefined;
  const { authority, code } = isObject(crs.id) ? crs.id : ({} as Record<string, unknown>);
  return authority === 'EPSG' || code === 'CRS84' ? textOf(code) : JSON.stringify(crs);
}

function geometryColumn(
  { key_value_metadata: entries, schema }: FileMetaData,
  options: ReadOptions,
): GeometryColumn | undefined {
  const geo = tryJson(entries?.find(({ key }) => key === 'geo')?.value ?? '');
  const wanted = options.mapping?.geometry;
  if (isObject(geo) && isObject(geo.columns)) {
    const name = wanted ?? textOf(geo.primary_column);
    const column = geo.columns[name];
    if (!isObject(column)) return undefined;
    const covering = (column.covering as { bbox?: { xmin?: string[] } } | undefined)?.bbox?.xmin?.[0];
    return { name, encoding: textOf(column.encoding), crs: crsName(column.crs), covering };
  }
  const typed = schema.find(
    ({ name, logical_type: type }) => /^GEO/.test(type?.type ?? '') && name === (wanted ?? name),
  );
  const crs = (typed?.logical_type as { crs?: string } | undefined)?.crs;
  return typed && { name: typed.name, encoding: 'WKB', crs: crsName(tryJson(crs ?? '') ?? crs) };
}

function arrowCoordinates(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(arrowCoordinates);
  return isObject(value) ? [value.x, value.y, ...(value.z == null ? [] : [value.z])] : value;
}

function toRecord(cells: [string, unknown][], column: GeometryColumn | undefined): PlotRecord {
  const properties = plainProperties(Object.fromEntries(cells.filter(([name]) => name !== column?.name)));
  if (!column) return { properties };
  const value = cells.find(([name]) => name === column.name)?.[1];
  if (value instanceof Uint8Array) return { ...wkbRecord(value), properties };
  return {
    geometry: value == null ? null : { type: column.encoding, coordinates: arrowCoordinates(value) },
    properties,
  };
}

/** Reads GeoParquet a row group at a time. Plain Parquet is read as a table. */
export async function readGeoParquet(source: ByteSource, options: ReadOptions): Promise<Layer> {
  const { name, size } = source;
  const damaged = (): PlotproofError => new PlotproofError('invalid_file', `${name}: is cut short or damaged`);
  const file: AsyncBuffer = {
    byteLength: size,
    async slice(start, end = size) {
      if (start < 0 || end > size || end < start) throw damaged();
      return new Uint8Array(await source.read(start, end - start, options.signal)).buffer;
    },
  };
  const metadata = await parquetMetadataAsync(file, { parsers: PARSERS });
  const total = Number(metadata.num_rows);
  refuseAbove(LIMITS.plots, total, name, 'plots');
  const column = geometryColumn(metadata, options);
  const names = parquetSchema(metadata)
    .children.map(({ element }) => element.name)
    .filter((key) => key !== column?.covering);

  async function* records(): AsyncGenerator<PlotRecord[]> {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      refuseAbove(LIMITS.wholeBytes, Number(group.total_byte_size), name, 'unpacked bytes in a row group');
      const rowEnd = rowStart + Number(group.num_rows);
      refuseAbove(LIMITS.plots, rowEnd, name, 'plots');
      // A column at a time, since the library decodes all that it is asked for without a pause.
      const values: ArrayLike<unknown>[] = [];
      for (const wanted of names) {
        await pace(options.signal);
        const chunks: ArrayLike<unknown>[] = [];
        const onChunk = ({ columnData }: ColumnData): void => void chunks.push(columnData);
        const settings = { columns: [wanted], rowStart, rowEnd, utf8: false, parsers: PARSERS };
        await parquetRead({ file, metadata, compressors, onChunk, ...settings });
        values.push(chunks.length === 1 ? chunks[0] : chunks.flatMap((chunk) => Array.from(chunk)));
      }
      const count = rowEnd - rowStart;
      if (values.some(({ length }) => length !== count)) throw damaged();
      for (let first = 0; first < count; first += BATCH_SIZE) {
        const rowAt = (at: number): [string, unknown][] => names.map((key, index) => [key, values[index][first + at]]);
        yield Array.from({ length: Math.min(BATCH_SIZE, count - first) }, (_, at) => toRecord(rowAt(at), column));
      }
      rowStart = rowEnd;
      options.onProgress?.({ stage: 'reading', done: rowEnd, total });
    }
    if (rowStart !== total) throw new PlotproofError('invalid_file', `${name}: has ${rowStart} of its ${total} rows`);
  }
  if (!column)
    return (await import('../tables/records.js')).recordTable({ name, format: 'parquet' }, records(), options);
  const table = options.mapping?.geometry ? { choices: { geometry: choice(column.name, 1, 'user') } } : {};
  return { name, format: 'geoparquet', crs: column.crs, records: records(), ...table };
}
