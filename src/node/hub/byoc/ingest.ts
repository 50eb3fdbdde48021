import { isDeepStrictEqual } from 'node:util';
import { PlotproofError } from '../../../core/errors.js';
import { ingestTile } from '../../../imagery/collections/ingest.js';
import { HttpError } from '../../server/http-error.js';
import { checkKey } from '../../storage/bucket.js';
import type { Hub } from '../hub.js';
import { readingOptions } from '../sources.js';
import type { Collection } from './collections.js';
import type { Tile } from './tiles.js';

async function examine(hub: Hub, collection: Collection, tile: Tile, signal: AbortSignal): Promise<[Collection, Tile]> {
  const { user, root, sealed, bands, noData } = collection;
  const { sensingTime, cloudCoverage, coverGeometry } = tile;
  const warnings: string[] = [];
  const options = readingOptions(hub, user, { collections: {}, sealed: [sealed] }, signal);
  const given = { path: root + checkKey(tile.path.replace(/\/$/, '')), sensingTime, cloudCoverage, coverGeometry };
  try {
    const found = await ingestTile({ bands, noData }, given, { ...options, onWarning: (text) => warnings.push(text) });
    return [
      { ...collection, bands: found.bands, noData: found.noData },
      { ...tile, ...found.tile, path: found.tile.path.slice(root.length), warnings, failure: undefined },
    ];
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof PlotproofError)) throw error;
    return [collection, { ...tile, tileGeometry: undefined, warnings, failure: error.message }];
  }
}

/** Checks a tile's files, and stores it as ingested or with the cause. Only headers are read, so it needs no queue. */
export async function ingest(hub: Hub, { user, id }: Collection, given: Tile, signal: AbortSignal): Promise<Tile> {
  const { collections, tiles, database } = hub;
  for (;;) {
    const before = collections.get(user, id);
    const [after, tile] = await examine(hub, before, given, signal);
    // Another tile may have set the bands meanwhile, and this one must then match those.
    if (!isDeepStrictEqual(before, collections.get(user, id))) continue;
    const other = tiles.at(before, tile.path);
    if (other && other.id !== tile.id)
      throw new HttpError(409, 'conflict', `tile ${other.id} already has the path ${tile.path}`);
    database.transaction(() => {
      collections.save(after);
      tiles.save(after, tile);
    });
    return tile;
  }
}
