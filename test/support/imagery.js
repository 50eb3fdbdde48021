// Synthetic imagery on a grid of 10 m in UTM zone 30N, whose north-west corner is LEFT, TOP.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import proj4 from 'proj4';
import { writeGeoTiff } from '../../src/raster/write/geotiff.js';

export const [LEFT, TOP, EPSG] = [500_000, 700_000, 32630];

/** The box around some cells of the grid, in metres. */
export const cells = (column, row, width, height) => [
  LEFT + 10 * column,
  TOP - 10 * (row + height),
  LEFT + 10 * (column + width),
  TOP - 10 * row,
];

export const polygonOf = ([west, south, east, north], convert = (position) => position) => ({
  type: 'Polygon',
  // prettier-ignore
  coordinates: [[[west, south], [east, south], [east, north], [west, north], [west, south]].map((each) => convert(each))],
});

export const toLonLat = (position) => proj4(`EPSG:${EPSG}`, 'EPSG:4326', position);
export const lonLatPolygon = (box) => polygonOf(box, toLonLat);
export const utmPolygon = (box) => ({ ...polygonOf(box), crs: { type: 'name', properties: { name: `EPSG:${EPSG}` } } });

/** Writes a GeoTIFF of 4 × 4 cells by default. Each band is a constant or a function of column and row. */
export function saveRaster(path, values, { Type = Uint16Array, width = 4, height = width, ...options } = {}) {
  const bands = [values]
    .flat()
    .map((value) =>
      Type.from({ length: width * height }, (_, i) => (value.call ? value(i % width, Math.floor(i / width)) : value)),
    );
  const place = { origin: [LEFT, TOP], cellSize: 10, epsg: EPSG, nodata: 0 };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, writeGeoTiff({ ...place, width, height, bands, tileSize: 16, ...options }));
  return path;
}

/** Writes a Sentinel-2 scene's files, with `scl` at half the resolution, and gives its STAC item. */
export function saveScene(folder, id, datetime, bands, { column = 0, width = 4, properties, asset } = {}) {
  const assets = Object.entries(bands).map(([key, value]) => {
    const coarse = key === 'scl' ? { Type: Uint8Array, width: width / 2, cellSize: 20 } : { width };
    saveRaster(join(folder, `${id}_${key}.tif`), value, { origin: [LEFT + 10 * column, TOP], ...coarse });
    return [key, { href: `${id}_${key}.tif`, ...(key !== 'scl' && asset) }];
  });
  return {
    type: 'Feature',
    id,
    geometry: lonLatPolygon(cells(column, 0, width, width)),
    properties: { datetime, constellation: 'sentinel-2', ...properties },
    assets: Object.fromEntries(assets),
  };
}

export function saveJson(path, value) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
  return path;
}

export const saveItems = (folder, name, features) =>
  saveJson(join(folder, name), { type: 'FeatureCollection', features });

export const evalscript = (input, body, { output = { bands: 1, sampleType: 'FLOAT32' }, mosaicking, more = '' } = {}) =>
  `//VERSION=3
function setup() { return ${JSON.stringify({ input, output, mosaicking })}; }
function evaluatePixel(s, scenes) { ${body} }
${more}`;

/** A process request for the cells of a box, at their own resolution unless `output` says otherwise. */
export const requestFor = (
  script,
  { bbox = cells(0, 0, 4, 4), geometry, output = { resx: 10, resy: 10 }, ...data } = {},
) => ({
  input: { bounds: { bbox, geometry, properties: { crs: `EPSG:${EPSG}` } }, data: [{ type: 'imagery', ...data }] },
  output,
  evalscript: script,
});
