// How time and memory grow with layers, plots and raster size.
import { closeSync, existsSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { runnerImport } from 'vite';
import { inFolder, plotproof, prepareWorkloads, savePlots, square, WORKLOADS, zonal } from '../engine/workloads.js';
import { race } from '../measure.js';

const [smallholders] = WORKLOADS;
const check = (plots) => plotproof('check', plots, '--layers', 'stack.json', '--workers', '2', '--out', 'check.csv');

/** A tiled raster over 4°, in which every block has the same cells. */
async function saveRaster(name, side, valueAt) {
  if (existsSync(inFolder(name))) return name;
  const { writeGeoTiff } = (await runnerImport('./src/raster/write/geotiff.ts')).module;
  const cells = new Uint8Array(512 * 512).map((_, i) => valueAt(i % 512, i >> 9));
  const grid = { width: side, height: side, origin: [-8, 8], cellSize: 4 / side, epsg: 4326 };
  writeFileSync(inFolder(name), writeGeoTiff({ ...grid, type: 'uint8', tileSize: 512, block: () => [cells] }));
  return name;
}

/** The smallholders ten times over, each copy moved a little. */
function saveMillion(name) {
  if (existsSync(inFolder(name))) return name;
  const { features } = JSON.parse(readFileSync(inFolder(smallholders.plots), 'utf8'));
  const file = openSync(inFolder(name), 'w');
  for (let copy = 0; copy < 10; copy++) {
    const moved = features.map(({ properties, geometry }) => {
      const ring = geometry.coordinates[0].map(([x, y]) => [
        +(x + 0.007 * copy).toFixed(6),
        +(y - 0.005 * copy).toFixed(6),
      ]);
      return JSON.stringify({
        type: 'Feature',
        properties: { plotid: `${properties.plotid}-${copy}` },
        geometry: { type: 'Polygon', coordinates: [ring] },
      });
    });
    writeSync(file, (copy === 0 ? '{"type":"FeatureCollection","features":[' : ',') + moved.join(','));
  }
  writeSync(file, ']}');
  closeSync(file);
  return name;
}

async function fourLayers(report) {
  const dates = { encoding: 'year', offset: 2000 };
  const layers = [
    {
      id: 'a',
      role: 'forest',
      source: await saveRaster('forest-a.tif', 14_870, (x, y) => Number((x >> 3) % 5 !== (y >> 3) % 3)),
    },
    {
      id: 'b',
      role: 'forest',
      source: await saveRaster('forest-b.tif', 14_870, (x, y) => ((x >> 2) * 7 + (y >> 2) * 3) % 100),
      where: { gt: 30 },
    },
    { id: 'c', role: 'loss', source: 'lossyear-tiled.tif', dates },
    { id: 'd', role: 'loss', source: 'lossyear-strips.tif', dates },
  ];
  writeFileSync(inFolder('stack.json'), JSON.stringify({ layers }));
  const [together, ...apart] = await race([
    () => check(smallholders.plots),
    ...layers.map(
      ({ source }) =>
        () =>
          zonal({ plots: smallholders.plots, raster: source }),
    ),
  ]);
  report('check, 100,000 plots, four layers on two grids', together.seconds, 's');
  report('  against four runs of zonal', together.seconds / apart.reduce((sum, { seconds }) => sum + seconds, 0), '×', {
    atMost: 1.5,
  });
}

async function millionPlots(report) {
  const sizes = [smallholders.plots, saveMillion('million.geojson')];
  for (const [name, work] of Object.entries({ zonal: (plots) => zonal({ ...smallholders, plots }), check })) {
    const [few, many] = await race(
      sizes.map((plots) => () => work(plots)),
      2,
    );
    report(`${name}, a million plots`, many.seconds, 's');
    report('  against 100,000', many.seconds / few.seconds, '×', { atMost: 12 });
    report('  memory', many.megabytes, 'MB', { atMost: 1000 });
  }
}

async function largeRaster(report) {
  const plots = savePlots('everything.geojson', [square(-8.1, 3.9, 4.2)]);
  const rasters = [];
  for (const side of [10_000, 40_000])
    rasters.push(await saveRaster(`side-${side}.tif`, side, (x, y) => ((x >> 3) + (y >> 4)) % 25));
  const [small, large] = await race(
    rasters.map((raster) => () => zonal({ plots, raster })),
    1,
  );
  const count = Number(readFileSync(inFolder('plotproof.csv'), 'utf8').split('\n')[1].split(',')[1]);
  report('one polygon over 40,000² cells: cells missed', Math.round(Math.abs(count - 40_000 ** 2)), 'cells', {
    atMost: 0,
  });
  report('  time', large.seconds, 's');
  report('  memory', large.megabytes, 'MB');
  report('  memory against 10,000² cells', large.megabytes / small.megabytes, '×', { atMost: 1.25 });
  report(
    '100,000 plots on 40,000² cells: memory',
    (await zonal({ ...smallholders, raster: rasters[1] })).megabytes,
    'MB',
    { atMost: 600 },
  );
}

export async function run(report) {
  if (!prepareWorkloads()) return;
  await fourLayers(report);
  await millionPlots(report);
  await largeRaster(report);
}
