import { boundsOf, isPolygonal, type Polygonal } from '../../geo/bbox-polygons.js';
import { PlotproofError } from '../../core/errors.js';
import { padBox, type Box } from '../../geo/box.js';
import { timeSpan, type TimeInput } from '../../geo/time.js';
import { checkBox } from '../sampling/area.js';
import { inMosaickingOrder, sceneMeets, summarize } from './catalog.js';
import { documentOf, openCatalog } from './open.js';
import { ingestAll, parseCollection } from './tile-catalog.js';
import type { CollectionInput, CollectionMetadata, ImageryOptions, SceneSummary, TileCollection } from './types.js';

export interface SceneSearch {
  /** West, south, east and north in WGS84. Default: the world. */
  bbox?: readonly number[];
  /** A polygon in WGS84, in place of `bbox`. */
  intersects?: Polygonal;
  from?: TimeInput;
  to?: TimeInput;
  /** A percentage. */
  maxCloudCoverage?: number;
  ids?: string[];
}

export interface FoundScene extends SceneSummary {
  /** Where it has data, in WGS84. */
  geometry: Polygonal;
  bbox: Box;
  bands: string[];
}

/** Gives a point or a line some area, in degrees, by which to meet a footprint. */
const HAIR = 1e-9;

/** The scenes of a collection, newest first. */
export async function searchScenes(
  collection: CollectionInput,
  search: SceneSearch = {},
  options: ImageryOptions = {},
): Promise<FoundScene[]> {
  const { intersects, bbox = [-180, -90, 180, 90], maxCloudCoverage, ids } = search;
  if (intersects && !isPolygonal(intersects)) {
    throw new PlotproofError('invalid_option', 'intersects: expected a GeoJSON Polygon or MultiPolygon');
  }
  const bounds = padBox(intersects ? boundsOf(intersects) : checkBox(bbox, 4326), HAIR);
  const span = timeSpan(search.from, search.to);
  const catalog = await openCatalog(collection, options);
  return inMosaickingOrder(await catalog.search({ ...span, bounds, maxCloudCoverage }), 'mostRecent')
    .filter((scene) => (!ids || ids.includes(scene.id)) && (!intersects || sceneMeets(scene, bounds, intersects)))
    .map((scene) => ({
      ...summarize(scene),
      geometry: scene.footprint,
      bbox: scene.bounds,
      bands: [...scene.files.keys()],
    }));
}

/**
 * Checks every tile of a collection, and gives it back with its bands, outlines, extent and times.
 * The result opens without reading any tile.
 */
export async function ingestCollection(
  collection: CollectionInput,
  options: ImageryOptions = {},
): Promise<TileCollection & { metadata: CollectionMetadata }> {
  const { json, name, base } = await documentOf(collection, options);
  return ingestAll(parseCollection(json, name, base), options);
}
