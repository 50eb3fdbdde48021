import * as z from 'zod';
import { mapLimited, memo } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import { boundsOf, boxPolygon, epsgOf, transformPolygons, type Polygonal } from '../../geo/bbox-polygons.js';
import { boxAround } from '../../geo/box.js';
import { loadCrs } from '../../geo/epsg.js';
import { isoTime, parseTime } from '../../geo/time.js';
import { nearestTurn } from '../../geo/turn.js';
import { isUrl } from '../../raster/sources/open.js';
import { displayUrl } from '../../raster/sources/request.js';
import { locate } from '../documents.js';
import { optional, parseWith } from '../schema.js';
import { parseBands, type Bands } from './bands.js';
import { indexScenes, inSpan, type BandFile, type Catalog, type Scene, type SceneQuery } from './catalog.js';
import { ingestTile, OUTLINE_PIECES, tileSchema } from './ingest.js';
import { fileOfSource } from './tile-files.js';
import type { CollectionMetadata, CollectionTile, ImageryOptions, TileCollection } from './types.js';

const INGESTED_AT_ONCE = 8;

const collectionSchema = z.strictObject({
  name: optional(z.string()),
  bands: z.unknown().optional(),
  noData: optional(z.number()),
  tiles: z.array(tileSchema),
  // What `ingestCollection` adds is worked out again.
  metadata: z.unknown().optional(),
});

/** Checks a collection's members. Relative paths are those beside `base`. */
export function parseCollection(value: unknown, label: string, base?: string): TileCollection {
  const { name = label, bands, noData, tiles } = parseWith(collectionSchema, value, label);
  return {
    name,
    bands: bands == null ? undefined : parseBands(bands),
    noData,
    tiles: tiles.map((tile) => ({ ...tile, path: locate(tile.path, base) })),
  };
}

/** The part of an ingested tile that holds data, in WGS84. Across 180° its longitudes run on. */
export async function footprintOf(tile: CollectionTile): Promise<Polygonal> {
  const outline = tile.coverGeometry ?? tile.tileGeometry!;
  const crs = await loadCrs(epsgOf(outline));
  if (crs.geographic) return transformPolygons(outline, (x, y) => crs.inverse(x, y));
  const [west, south, east, north] = boundsOf(outline);
  const [middle] = crs.inverse((west + east) / 2, (south + north) / 2);
  const unwrapped = (x: number, y: number): [number, number] => {
    const [lon, lat] = crs.inverse(x, y);
    return [nearestTurn(lon, middle), lat];
  };
  return transformPolygons(outline, unwrapped, OUTLINE_PIECES);
}

const timeOf = ({ sensingTime }: CollectionTile): number | null =>
  sensingTime ? parseTime(sensingTime).getTime() : null;

/** The extent and the times of ingested tiles. */
export async function collectionMetadata(tiles: CollectionTile[]): Promise<CollectionMetadata> {
  const boxes = (await Promise.all(tiles.map(footprintOf))).flatMap(boundsOf);
  const times = Float64Array.from(tiles.flatMap((tile) => timeOf(tile) ?? [])).sort();
  return {
    extent: tiles.length > 0 ? boxPolygon(boxAround(boxes)) : null,
    hasSensingTimes: times.length === 0 ? 'NO' : times.length === tiles.length ? 'YES' : 'PARTIALLY',
    fromSensingTime: times.length > 0 ? isoTime(times[0]) : null,
    toSensingTime: times.length > 0 ? isoTime(times[times.length - 1]) : null,
  };
}

async function sceneOf(tile: CollectionTile, bands: Bands, noData?: number): Promise<Scene> {
  const footprint = await footprintOf(tile);
  const dataPath = isUrl(tile.path) ? displayUrl(tile.path) : tile.path;
  const files = Object.entries(bands).map(([name, band]): [string, BandFile] => {
    const { source, bandIndex = 1, noData: nodata = noData, scale, offset } = band;
    return [name, { file: fileOfSource(tile.path, source), band: bandIndex, nodata, scale, offset }];
  });
  return {
    id: tile.id ?? dataPath,
    time: timeOf(tile),
    cloudCoverage: tile.cloudCoverage ?? null,
    dataPath,
    bounds: boundsOf(footprint),
    footprint,
    cover: tile.coverGeometry,
    opaque: true,
    files: new Map(files),
  };
}

/** Opens a collection of tiles. A tile that was not ingested before is, when a search first takes in its time. */
export async function openTileCatalog(collection: TileCollection, options: ImageryOptions): Promise<Catalog> {
  const { name = 'the collection', noData, tiles } = collection;
  if (!collection.bands && tiles.length === 0) throw new PlotproofError('not_found', `${name} has no tiles`);
  const first = collection.bands ? undefined : await ingestTile(collection, tiles[0], options);
  // The nodata that was found in the first tile is not forced on the others, which may state their own.
  const found = Object.entries(first?.bands ?? {}).map(([key, band]) => [key, { ...band, noData: undefined }] as const);
  const bands = collection.bands ?? Object.fromEntries(found);

  const scenes = new Map<CollectionTile, Promise<Scene>>();
  const ingested = async (tile: CollectionTile): Promise<CollectionTile> =>
    first && tile === tiles[0] ? first.tile : (await ingestTile({ bands, noData }, tile, options)).tile;
  const sceneFor = (tile: CollectionTile): Promise<Scene> =>
    memo(scenes, tile, async () => sceneOf(tile.tileGeometry ? tile : await ingested(tile), bands, noData));
  const indexes = new Map<string, Promise<(query: SceneQuery) => Scene[]>>();

  const scales = Object.values(bands).flatMap(({ scale }) => scale ?? []);
  return {
    name,
    bands: new Map(Object.entries(bands).map(([key, { scale }]) => [key, scale ? ['DN', 'REFLECTANCE'] : ['DN']])),
    normalizationFactor: scales[0] ?? 1,
    async search(query) {
      const find = await memo(indexes, `${query.from}/${query.to}`, async () => {
        const timely = tiles.filter((tile) => inSpan(timeOf(tile), query));
        return indexScenes(await mapLimited(timely, INGESTED_AT_ONCE, sceneFor));
      });
      return find(query);
    },
  };
}

/** Ingests every tile, in order, and gives the collection with all that was found out. */
export async function ingestAll(
  collection: TileCollection,
  options: ImageryOptions,
): Promise<TileCollection & { metadata: CollectionMetadata }> {
  let { bands, noData } = collection;
  const tiles: CollectionTile[] = [];
  for (const input of collection.tiles) {
    const result = await ingestTile({ bands, noData }, input, options);
    ({ bands, noData } = result);
    tiles.push(result.tile);
    options.onProgress?.({ stage: 'ingesting', done: tiles.length, total: collection.tiles.length });
  }
  return { name: collection.name, bands, noData, tiles, metadata: await collectionMetadata(tiles) };
}
