import { ByteBuffer } from 'flatbuffers';
import { Feature } from 'flatgeobuf/lib/mjs/flat-geobuf/feature.js';
import { parseProperties } from 'flatgeobuf/lib/mjs/generic/feature.js';
import { fromGeometry } from 'flatgeobuf/lib/mjs/geojson/geometry.js';
import { fromByteBuffer, type HeaderMeta } from 'flatgeobuf/lib/mjs/header-meta.js';
import { calcTreeSize } from 'flatgeobuf/lib/mjs/packedrtree.js';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { BATCH_SIZE, unreadable, type Layer, type PlotRecord } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { Cursor, plainProperties, viewOf } from './cursor.js';

const MAGIC_BYTES = 8;

/** The next table with its size in front, copied so that its doubles are aligned. */
async function nextTable(cursor: Cursor): Promise<ByteBuffer> {
  const body = await cursor.take(viewOf(await cursor.take(4)).getUint32(0, true));
  const bytes = new Uint8Array(4 + body.length);
  bytes.set(body, 4);
  return new ByteBuffer(bytes);
}

function toRecord(table: ByteBuffer, header: HeaderMeta): PlotRecord {
  const record: PlotRecord = {};
  try {
    const feature = Feature.getSizePrefixedRootAsFeature(table);
    record.properties = plainProperties(parseProperties(feature, header.columns));
    const geometry = feature.geometry();
    if (geometry) record.geometry = fromGeometry(geometry, header.geometryType);
  } catch {
    record.error = unreadable('The feature is damaged.');
  }
  return record;
}

export async function* readFlatGeobuf(source: ByteSource, options: ReadOptions): AsyncGenerator<Layer> {
  const cursor = new Cursor(source, options);
  cursor.offset = MAGIC_BYTES;
  const header = fromByteBuffer(await nextTable(cursor));
  const { featuresCount, indexNodeSize, crs } = header;
  if (indexNodeSize > 0 && featuresCount > 0) cursor.offset += calcTreeSize(featuresCount, indexNodeSize);

  async function* records(): AsyncGenerator<PlotRecord[]> {
    let count = 0;
    while (cursor.offset < source.size) {
      const batch: PlotRecord[] = [];
      while (batch.length < BATCH_SIZE && cursor.offset < source.size)
        batch.push(toRecord(await nextTable(cursor), header));
      count += batch.length;
      yield batch;
    }
    if (count < featuresCount) {
      throw new PlotproofError(
        'invalid_file',
        `${source.name}: is cut short after ${count} of ${featuresCount} features`,
      );
    }
  }
  const isEpsg = crs && crs.code > 0 && (crs.org ?? 'EPSG').toUpperCase() === 'EPSG';
  yield {
    name: source.name,
    format: 'flatgeobuf',
    crs: isEpsg ? String(crs.code) : (crs?.wkt ?? undefined),
    records: records(),
  };
}
