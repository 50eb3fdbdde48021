// Synthetic rasters, plots and roads near the equator. Places are cells east and south of one corner.
import { geometryArea } from '../../src/geo/area.js';
import { writeGeoTiff } from '../../src/raster/write/geotiff.js';

export const CELL = 0.00025;
export const CORNER = [10, 0.025];
/** Metres in a cell, east to west and north to south. */
export const CELL_METRES = [27.8299, 27.6436];

export const at = (x, y) => [CORNER[0] + x * CELL, CORNER[1] - y * CELL];
export const ring = (x, y, width, height = width) => [
  at(x, y),
  at(x, y + height),
  at(x + width, y + height),
  at(x + width, y),
  at(x, y),
];
export const box = (...place) => ({ type: 'Polygon', coordinates: [ring(...place)] });
export const point = (x, y) => ({ type: 'Point', coordinates: at(x, y) });
export const feature = (geometry, properties = {}) => ({ type: 'Feature', geometry, properties });
export const line = (places, properties) =>
  feature({ type: 'LineString', coordinates: places.map((place) => at(...place)) }, properties);
export const hectares = (...place) => geometryArea(box(...place));

/** A GeoTIFF of 100 by 100 cells, unless the options say otherwise. */
export function raster(valueAt, { Cells = Uint8Array, width = 100, height = width, ...options } = {}) {
  const cells = Cells.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  return writeGeoTiff({ width, height, origin: CORNER, cellSize: CELL, epsg: 4326, bands: [cells], ...options });
}

export const layer = (id, role, valueAt, keys = {}, options = {}) => ({
  id,
  role,
  source: raster(valueAt, options),
  ...keys,
});

/** Forest, and loss by the last two digits of its year. */
export function forestAndLoss(lossAt = () => 0, forestAt = () => 1, options = {}) {
  const dated = { dates: { encoding: 'year', offset: 2000 }, covers: ['2001-01-01', '2025-12-31'] };
  return [layer('forest', 'forest', forestAt, {}, options), layer('loss', 'loss', lossAt, dated, options)];
}

/** A raster whose header is sound and whose cells cannot be read. */
export function damaged(bytes) {
  return bytes.slice().fill(0xff, bytes.length - 12);
}
