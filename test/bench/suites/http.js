// What is fetched of one-row strips from a server that takes 50 ms to answer.
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { fromFile } from 'geotiff';
import { serveFolder } from '../../support/file-server.js';
import { folder, inFolder, plotproof, prepareWorkloads, savePlots } from '../engine/workloads.js';

const RASTER = 'lossyear-strips.tif';

/** The 200 plots nearest to each of five. */
function clusters() {
  const rings = JSON.parse(readFileSync(inFolder('smallholders.geojson'), 'utf8')).features.map(
    ({ geometry }) => geometry.coordinates[0],
  );
  return rings.slice(0, 5).flatMap(([[x, y]]) => {
    const distance = ([[east, north]]) => Math.hypot(east - x, north - y);
    return rings
      .filter((ring) => distance(ring) < 0.1)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 200);
  });
}

async function bytesNeeded(rings) {
  const tiff = await fromFile(inFolder(RASTER));
  const lengths = await (await tiff.getImage()).fileDirectory.loadValue('StripByteCounts');
  await tiff.close();
  const strips = new Set();
  for (const ring of rings) {
    const rows = ring.map(([, latitude]) => Math.floor((8 - latitude) * 4000));
    for (let row = Math.min(...rows); row <= Math.max(...rows); row++) strips.add(row);
  }
  return [...strips].reduce((sum, row) => sum + lengths[row], 0);
}

export async function run(report) {
  if (!prepareWorkloads()) return;
  const rings = clusters();
  const server = await serveFolder(folder, { intercept: () => delay(50, false) });
  rmSync(inFolder('cache'), { recursive: true, force: true });
  const fetchAll = () =>
    plotproof(
      'zonal',
      savePlots('clusters.geojson', rings),
      `${server.url}/${RASTER}`,
      '--cache',
      'cache',
      '--out',
      'http.csv',
    );
  try {
    report(`${rings.length} clustered plots`, (await fetchAll()).seconds, 's');
    const requests = server.requests.splice(0);
    report('  requests', requests.length, '', { atMost: 100 });
    report(
      '  bytes fetched against the strips needed',
      requests.reduce((sum, { bytes }) => sum + bytes, 0) / (await bytesNeeded(rings)),
      '×',
      { atMost: 1.5 },
    );
    await fetchAll();
    report(
      '  a second run: requests past the header',
      server.requests.filter(({ headers }) => !headers.range.startsWith('bytes=0-')).length,
      '',
      { atMost: 0 },
    );
  } finally {
    await server.close();
  }
}
