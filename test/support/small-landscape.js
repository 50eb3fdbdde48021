// A synthetic square kilometre or so in Côte d'Ivoire, with one plot for each thing that a statement must settle.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeGeoTiff } from '../../src/raster/write/geotiff.js';

const [WEST, NORTH, CELL, SIDE] = [-6, 7, 0.0001, 200];

/** A position so many cells east and south of the corner. It has eight decimals, as a GPS gives. */
export const at = (x, y) => [WEST + x * CELL + 0.00000123, NORTH - y * CELL - 0.00000456].map((n) => +n.toFixed(8));
export const ring = (x, y, side = 10) => [at(x, y), at(x, y + side), at(x + side, y + side), at(x + side, y), at(x, y)];
export const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
export const point = (x, y) => ({ type: 'Point', coordinates: at(x, y) });

export function plot(plotid, geometry, properties = {}) {
  const usual = { plotid, producer: `Farmer ${plotid}`, country: 'CI', commodity: 'cocoa' };
  return { type: 'Feature', geometry, properties: { ...usual, ...properties } };
}

export const PLOTS = [
  plot('007', polygon(ring(100, 10)), { producer: 'Nguyễn Thị Hồng' }),
  plot('point', point(150, 50), { producer: '=HYPERLINK("x")', area_ha: 1.5 }),
  plot('felled', polygon(ring(10, 10))),
  plot('nicked', polygon(ring(10, 50))),
  plot('unseen', polygon(ring(300, 10))),
  plot('holed', polygon(ring(100, 100, 30), ring(110, 110))),
  plot('bow-tie', polygon([at(10, 150), at(20, 160), at(20, 150), at(10, 160), at(10, 150)])),
  plot('drawn', polygon(ring(50, 150)), { modelled: true }),
];

/** Writes plots.geojson, stack.json and its rasters. All is forest; `felled` and one cell of `nicked` went in 2022. */
export function writeLandscape(folder, { alsoLost = () => false } = {}) {
  const cells = (value) => Uint8Array.from({ length: SIDE * SIDE }, (_, i) => value(i % SIDE, Math.floor(i / SIDE)));
  const isLost = (x, y) => (x < 25 && y < 25) || (x === 15 && y === 55) || alsoLost(x, y);
  const rasters = { forest: cells(() => 1), loss: cells((x, y) => (isLost(x, y) ? 22 : 0)), biomass: cells(() => 200) };
  for (const [name, band] of Object.entries(rasters)) {
    const place = { width: SIDE, height: SIDE, origin: [WEST, NORTH], cellSize: [CELL, CELL], epsg: 4326 };
    writeFileSync(join(folder, `${name}.tif`), writeGeoTiff({ ...place, bands: [band] }));
  }
  const dated = { dates: { encoding: 'year', offset: 2000 }, covers: ['2001-01-01', '2025-12-31'] };
  const layers = [
    {
      id: 'forest',
      role: 'forest',
      source: 'forest.tif',
      where: { in: [1] },
      version: 'v7',
      credit: 'Made for a test',
    },
    { id: 'loss', role: 'loss', source: 'loss.tif', ...dated },
    { id: 'biomass', role: 'biomass', source: 'biomass.tif', rootShoot: 0.26 },
  ];
  writeFileSync(join(folder, 'stack.json'), JSON.stringify({ synthetic: true, layers }));
  writeFileSync(join(folder, 'plots.geojson'), JSON.stringify({ type: 'FeatureCollection', features: PLOTS }));
  return { layers: join(folder, 'stack.json'), input: join(folder, 'plots.geojson') };
}
