// Writes the sample's imagery: made-up scenes of its landscape, laid out as Sentinel-2's are, with a STAC catalogue.
import { mkdirSync, writeFileSync } from 'node:fs';
import { runnerImport } from 'vite';

export const inputs = ['scripts/sample/landscape.js', 'src/raster/write'];

const FOLDER = 'generated/sample/imagery';
const TEN_METRES = 1 / 12_000;
const BANDS = ['blue', 'green', 'red', 'nir'];
/** Each with the level of noise above which its sky is cloud. */
const DATES = {
  '2020-02-11': 0.75,
  '2020-12-17': 1,
  '2022-01-21': 0.5,
  '2023-02-05': 0.1,
  '2024-01-16': 0.7,
  '2025-12-26': 1,
};

/** Reflectance × 10,000 in each band, and the scene class. */
const FOREST = { values: [230, 420, 240, 3400], scl: 4 };
const FARM = { values: [380, 700, 560, 2900], scl: 4 };
const CLEARING = { values: [700, 1000, 1350, 2200], scl: 5 };
const WATER = { values: [450, 620, 520, 300], scl: 6 };
const CLOUD = { values: [4200, 4200, 4300, 4800], scl: 9 };

export async function generate() {
  const land = await import('../sample/landscape.js');
  const { writeGeoTiff } = (await runnerImport('./src/raster/write/geotiff.ts')).module;
  const { boxPolygon } = (await runnerImport('./src/geo/bbox-polygons.ts')).module;
  const cellsOf = (valueAt) => land.grid(Int16Array, TEN_METRES, valueAt);
  const ground = cellsOf((x, y) => (land.isWater(x, y) ? 2 : +land.isForest2020(x, y)));
  const [cleared] = cellsOf(land.clearedOn).bands;
  // A few shades give the pictures a grain and keep the files small.
  const [shades] = cellsOf((x, y) => Math.round(2 * land.noise(x, y, 140, 200))).bands;
  const bbox = [land.WEST, land.SOUTH, land.WEST + land.WIDTH, land.SOUTH + land.HEIGHT];
  mkdirSync(FOLDER, { recursive: true });

  const features = Object.entries(DATES).map(([date, cloudsFrom], index) => {
    const day = (Date.parse(date) - Date.parse('2020-12-31')) / 86_400_000;
    const [clouds] = cellsOf((x, y) => +(cloudsFrom < 1 && land.noise(x, y, 900, 210 + 10 * index) > cloudsFrom)).bands;
    const covers = Array.from(ground.bands[0], (kind, i) => {
      if (clouds[i]) return CLOUD;
      return cleared[i] > 0 && cleared[i] <= day ? CLEARING : [FARM, FOREST, WATER][kind];
    });
    const shaded = (band) => (cover, i) =>
      cover.values[band] * (1 + (cover === CLOUD ? 0 : shades[i] * (band === 3 ? 0.04 : 0.09)));
    const bands = BANDS.map((name, band) => [name, Uint16Array.from(covers, shaded(band))]);
    const assets = [...bands, ['scl', Uint8Array.from(covers, ({ scl }) => scl)]].map(([name, cells]) => {
      const href = `${date}-${name}.tif`;
      writeFileSync(`${FOLDER}/${href}`, writeGeoTiff({ ...ground, bands: [cells], nodata: 0, tileSize: 1024 }));
      return [name, { href, type: 'image/tiff; application=geotiff' }];
    });
    const cloudCover = Math.round((100 * clouds.reduce((sum, cloud) => sum + cloud)) / clouds.length);
    return {
      type: 'Feature',
      stac_version: '1.0.0',
      id: `synthetic-${date}`,
      bbox,
      geometry: boxPolygon(bbox),
      properties: {
        datetime: `${date}T10:50:00Z`,
        description: 'Synthetic data made by Plotproof',
        constellation: 'synthetic sentinel-2',
        'eo:cloud_cover': cloudCover,
      },
      links: [],
      assets: Object.fromEntries(assets),
    };
  });
  writeFileSync(`${FOLDER}/catalog.json`, `${JSON.stringify({ type: 'FeatureCollection', features }, null, 2)}\n`);
}
