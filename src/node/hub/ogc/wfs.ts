import { boundsOf, loadTransform, transformPolygons, withCrs } from '../../../geo/bbox-polygons.js';
import { polygonsOf } from '../../../geo/walk.js';
import { searchScenes } from '../../../imagery/collections/functions.js';
import { placeOf } from '../../../imagery/sampling/area.js';
import { searchable } from '../catalog-routes.js';
import { asBadRequest, refuse } from '../errors.js';
import { countIn } from '../paging.js';
import { boxIn, needed, numberIn, ogcRoute, periodIn } from './service.js';

const DEFAULT_COUNT = 100;
/** The names under which the client asks for its built-in collections. */
const TYPES = new Map([
  ['DSS1', 'sentinel-2-l1c'],
  ['DSS2', 'sentinel-2-l2a'],
]);

export const WFS_ROUTE = ogcRoute('wfs', 'GetFeature', async (call) => {
  const { query } = call;
  if (!/json/i.test(query.OUTPUTFORMAT ?? 'json')) refuse('the one OUTPUTFORMAT is application/json');
  const name = needed(query, 'TYPENAMES', 'TYPENAME');
  const [collection, options] = searchable(call, TYPES.get(name) ?? name);
  const { bbox, crs } = boxIn(query, query.SRSNAME ?? 'EPSG:3857');
  const search = {
    bbox: (await placeOf({ bbox, crs })).bounds,
    ...periodIn(query),
    maxCloudCoverage: numberIn(query, 'MAXCC'),
  };
  const scenes = await searchScenes(collection, search, options).catch(asBadRequest);
  const offset = countIn(query, 'FEATURE_OFFSET', 0) ?? 0;
  const count = countIn(query, 'MAXFEATURES', 1) ?? DEFAULT_COUNT;
  const transform = await loadTransform(4326, crs);
  const features = scenes.slice(offset, offset + count).map(({ id, date, cloudCoverage, geometry }) => {
    const shape = withCrs(
      { type: 'MultiPolygon', coordinates: polygonsOf(transformPolygons(geometry, transform)) },
      crs,
    );
    const [west, south, east, north] = boundsOf(shape);
    const properties = {
      ...{ id, date: date && date.slice(0, 10), time: date && date.slice(11, -1), crs: `EPSG:${crs}` },
      mbr: `${west},${south} ${east},${north}`,
      cloudCoverPercentage: cloudCoverage,
    };
    return { type: 'Feature', geometry: shape, properties };
  });
  return { type: 'FeatureCollection', features };
});
