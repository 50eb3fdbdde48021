// The built-in stack, against a loopback server with the publishers' names and file layouts and made-up cells.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';
import { box, plots } from '../support/shapes.js';
import { raster } from '../support/tiff.js';

const folder = scratchFolder(afterAll);
const HANSEN = 'storage.googleapis.com/earthenginepartners-hansen/GFC-2025-v1.13/Hansen_GFC-2025-v1.13';
const MIRROR = 'data.source.coop/epoch';
const JRC = 'jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/FOREST/GFC2020/LATEST/tiles/JRC_GFC2020_V4';

/** Each file holds only a corner of its tile: 0.1° around the seam at 70° W. */
const strips = (west, cell, valueAt) =>
  raster(Uint8Array, Math.round(0.05 / cell), Math.round(0.05 / cell), valueAt, {
    origin: [west, -5],
    cell,
    stripRows: 1,
    codec: 'lzw',
  });
const tiles = (Cells, cell, valueAt) =>
  raster(Cells, Math.round(0.1 / cell), Math.round(0.05 / cell), valueAt, {
    origin: [-70.05, -5],
    cell,
    tile: 256,
    codec: 'deflate',
    predictor: 2,
  });
const FILES = {
  [`${MIRROR}/jrc-global-forest-cover-2020/v4/JRC_GFC2020_V4_COG.tif`]: tiles(Uint8Array, 1 / 12000, (_, y) =>
    Number(y < 300),
  ),
  [`${JRC}_N0_W70.tif`]: strips(-70, 1 / 12000, (_, y) => Number(y < 300)),
  [`${JRC}_N0_W80.tif`]: strips(-70.05, 1 / 12000, (_, y) => Number(y < 300)),
  [`${MIRROR}/jrc-tmf/v1_2025/N0_W70/AnnualChange_2020.tif`]: tiles(Uint8Array, 0.000269, (_, y) => (y < 80 ? 1 : 6)),
  [`${MIRROR}/jrc-tmf/v1_2025/N0_W70/DeforestationYear.tif`]: tiles(Uint16Array, 0.000269, (_, y) =>
    y < 20 ? 2023 : 0,
  ),
  [`${MIRROR}/jrc-tmf/v1_2025/N0_E20/AnnualChange_2020.tif`]: raster(Uint8Array, 1, 1, () => 1, { origin: [25, -5] }),
  [`${MIRROR}/jrc-tmf/v1_2025/N0_E20/DeforestationYear.tif`]: raster(Uint16Array, 1, 1, () => 0, { origin: [25, -5] }),
  ...Object.fromEntries(
    Object.entries({ '00N_070W': -70, '00N_080W': -70.05 }).flatMap(([tile, west]) => [
      [`${HANSEN}_treecover2000_${tile}.tif`, strips(west, 0.00025, () => 80)],
      [`${HANSEN}_lossyear_${tile}.tif`, strips(west, 0.00025, (_, y) => (y < 20 ? 23 : 0))],
    ]),
  ),
};
const across = (row) => box(-2, row, 2, row + 2, [-70, -5]);
const save = (name, ...geometries) => (
  writeFileSync(join(folder, name), JSON.stringify(plots(...geometries))),
  join(folder, name)
);
const farms = save('farms.geojson', across(1), across(10), across(40));
const atSea = save('sea.geojson', box(0, 0, 1, 1, [-25, -35]));

let server;
let status;
beforeEach(() => void (status = () => undefined));
beforeAll(async () => {
  for (const [name, bytes] of Object.entries(FILES)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  server = await serveFolder(folder, {
    intercept: ({ url }, response) => status(url) && response.writeHead(status(url)).end(),
  });
  return server.close;
});

const run = (...args) => plotproof([...args, '--layers-base-url', server.url]);
const results = ({ stdout }) => ndjson(stdout).map(({ properties }) => properties);

test('plots across a tile seam', async () => {
  const done = await run('check', farms);
  expect(done).toMatchObject({ code: 0, stderr: '' });
  const [lost, standing, open] = results(done);
  expect(lost).toMatchObject({
    deforestation_alert: 'critical',
    confidence: 'very high',
    noncompliance_area: lost.area,
    last_observed: '2025-12-31',
  });
  expect(lost.layers['hansen-loss']).toMatchObject({
    area: lost.area,
    version: 'GFC-2025-v1.13',
    credit: expect.stringContaining('Hansen'),
  });
  expect(standing).toMatchObject({ deforestation_alert: 'no deforestation', forest_area: standing.area });
  expect(open).toMatchObject({ deforestation_alert: 'no deforestation', forest_area: 0 });
});

test('the next mirror serves when the first fails', async () => {
  status = (url) => url.endsWith('_COG.tif') && 403;
  const done = await run('check', farms);
  expect(done.code).toBe(0);
  expect(results(done)[0].layers['jrc-gfc2020'].area).toBeCloseTo(results(done)[0].area, 6);
});

test('a tile that is not issued is no data', async () => {
  const done = await run('check', atSea);
  expect(done.code).toBe(0);
  expect(results(done)).toMatchObject([{ deforestation_alert: null, incomplete: false }]);
});

test.each([
  ['a refused request', 403, /HTTP 403/],
  ['a set that has moved', 404, /may have moved/],
])('%s is a failure', async (_, code, cause) => {
  status = (url) => url.includes('lossyear') && code;
  const done = await run('check', farms);
  expect(done).toMatchObject({ code: 3, stderr: expect.stringMatching(cause) });
  for (const result of results(done))
    expect(result).toMatchObject({ incomplete: true, unread_layers: ['hansen-cover', 'hansen-loss'] });
});

test('layers test tells which layers answer', async () => {
  status = (url) => /DeforestationYear|_COG/.test(url) && 403;
  const { code, stdout } = await run('layers', 'test');
  expect(code).toBe(3);
  expect(stdout).toMatch(
    /jrc-gfc2020: works\n {2}failed .*_COG\.tif \(HTTP 403\)\n {2}ok .*N0_W70\.tif \(600 × 600 uint8, lzw, in strips\)/,
  );
  expect(stdout).toMatch(/jrc-tmf-loss: FAILS/);
});

test('layers pull saves a stack that gives the same figures offline, and clears nothing else', async () => {
  const saved = join(folder, 'pulled');
  expect((await run('layers', 'pull', farms, saved, '--margin', '30')).code).toBe(0);
  const online = results(await run('check', farms));
  server.requests.length = 0;
  const more = save('more.geojson', across(1), across(10), across(40), across(18));
  const offline = results(await plotproof(['check', more, '--layers', join(saved, 'stack.json')]));
  const rounded = (list) => JSON.stringify(list, (_, value) => (typeof value === 'number' ? value.toFixed(6) : value));
  expect(rounded(offline.slice(0, 3))).toBe(rounded(online));
  expect(offline[3].deforestation_alert).toBeNull();
  expect(server.requests).toEqual([]);
  expect(readdirSync(saved).every((name) => /\.(tif|json)$/.test(name))).toBe(true);
});
