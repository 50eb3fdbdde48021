import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { epsgOf, withCrs } from '../../../geo/bbox-polygons.js';
import { isoTime } from '../../../geo/time.js';
import { LEAST_UNITS } from '../../../imagery/batch/processing-units.js';
import { tileSchema } from '../../../imagery/collections/ingest.js';
import { parseWith } from '../../../imagery/schema.js';
import { page, sortIn } from '../paging.js';
import { created, jsonBody, metered, route, type Call } from '../route.js';
import { COLLECTIONS } from './collection-routes.js';
import type { Collection } from './collections.js';
import { ingest } from './ingest.js';
import type { Tile } from './tiles.js';

const TILES = `${COLLECTIONS}/{id}/tiles`;

/** Members that cannot be set are passed over, as in a collection. */
const schema = z.object(tileSchema.omit({ id: true, tileGeometry: true }).shape);

function describe({ createdAt, failure, warnings = [], ...tile }: Tile): object {
  const cover = tile.coverGeometry ?? tile.tileGeometry;
  return {
    ...tile,
    sensingTime: tile.sensingTime ?? null,
    coverGeometry: cover && withCrs(cover, epsgOf(cover)),
    status: failure === undefined ? 'INGESTED' : 'FAILED',
    created: isoTime(createdAt),
    additionalData: { failedIngestionCause: failure, warnings: warnings.length > 0 ? warnings : undefined },
  };
}

const collectionOf = ({ hub, user, path }: Call): Collection => hub.collections.get(user, path.id);
const tileOf = (call: Call): Tile => call.hub.tiles.get(collectionOf(call), call.path.tile);
const noContent = (): Response => new Response(null, { status: 204 });

function write(call: Call, tile: Tile, reply: (tile: Tile) => Response): Promise<Response> {
  // An unknown reference system is refused now, as a tile that failed for it could not be shown.
  if (tile.coverGeometry) epsgOf(tile.coverGeometry);
  return metered(call, async () => ({
    response: reply(await ingest(call.hub, collectionOf(call), tile, call.signal)),
    units: LEAST_UNITS.collectionWrite,
  }));
}

export const TILE_ROUTES = [
  route('post', TILES, 'Ingests a tile', async (call) => {
    collectionOf(call);
    const tile = { ...parseWith(schema, await jsonBody(call), 'the tile'), id: randomUUID(), createdAt: Date.now() };
    return write(call, tile, (stored) => created({ data: describe(stored) }));
  }),
  route('get', TILES, "A collection's tiles", (call) => {
    const collection = collectionOf(call);
    const query = { path: call.query.path, sort: sortIn(call.query, ['created', 'path', 'sensingTime']) };
    return page(call, (offset, limit) => call.hub.tiles.list(collection, query, offset, limit), describe);
  }),
  route('get', `${TILES}/{tile}`, 'A tile', (call) => ({ data: describe(tileOf(call)) })),
  route('put', `${TILES}/{tile}`, 'Changes a tile', async (call) =>
    write(call, { ...tileOf(call), ...parseWith(schema.partial(), await jsonBody(call), 'the tile') }, noContent),
  ),
  route('delete', `${TILES}/{tile}`, 'Deletes a tile, but not its files', (call) =>
    call.hub.tiles.remove(tileOf(call)),
  ),
  route('post', `${TILES}/{tile}/reingest`, "Reads a tile's files again", (call) =>
    write(call, tileOf(call), noContent),
  ),
];
