import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ChunkPlan } from '../../jobs/types.js';
import type { Database } from '../database.js';
import type { Collection } from './collections.js';

/** A chunk of large polygons ends at this much text, however few they are. */
const CHUNK_BYTES = 16 * 2 ** 20;
/** Above the most plots that a file may have, so that a band and a position fit in one sortable number. */
const POSITIONS = 2 ** 24;
const BANDS_A_DEGREE = 1000;

const PAGE = `SELECT position, latitude, octet_length(record) + octet_length(geometry) FROM plots
  WHERE job = ? AND position >= ? ORDER BY position LIMIT 2000`;
type Row = [position: number, latitude: number | null, bytes: number];

/**
 * Cuts a batch into lists of positions, by latitude. Chunks in file order would each decode every raster block under
 * the whole batch; bands share few blocks, whether the raster is in tiles or in strips.
 */
export async function planChunks(
  database: Database,
  collection: Collection,
  chunkSize: number,
  signal: AbortSignal,
): Promise<ChunkPlan<number[]>[]> {
  const keys: number[] = [];
  const sizes: number[] = [];
  for (let more = true; more;) {
    await nextTurn(undefined, { signal });
    const rows = database.lists<Row>(PAGE, collection.key, keys.length);
    for (const [position, latitude, bytes] of rows) {
      const band = Math.round((90 - Math.max(-90, Math.min(90, latitude ?? 90))) * BANDS_A_DEGREE);
      keys.push(band * POSITIONS + position);
      sizes.push(bytes);
    }
    more = rows.length > 0;
  }
  const chunks: number[][] = [];
  let bytes = Infinity;
  for (const key of Float64Array.from(keys).sort()) {
    if (bytes >= CHUNK_BYTES || chunks.at(-1)!.length >= chunkSize) {
      chunks.push([]);
      bytes = 0;
    }
    chunks.at(-1)!.push(key % POSITIONS);
    bytes += sizes[key % POSITIONS];
  }
  return chunks.map((positions) => ({ spec: positions, size: positions.length }));
}
