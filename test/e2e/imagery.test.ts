import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { cells, evalscript, lonLatPolygon, requestFor, saveItems, saveJson, saveScene } from '../support/imagery.js';

const folder = scratchFolder(afterAll);
const run = (line) => plotproof(line.split(' '), { cwd: folder });
saveItems(folder, 'items.json', [
  saveScene(folder, 'a', '2020-06-01T10:00:00Z', { red: 100, nir: 900, scl: 4 }),
  saveScene(folder, 'b', '2024-06-01T10:00:00Z', { red: 400, nir: 600, scl: 5 }),
  saveScene(folder, 'c', '2025-06-01T10:00:00Z', { red: 400, nir: 600, scl: 5 }),
]);
rmSync(join(folder, 'c_red.tif'));
const geometry = lonLatPolygon(cells(1, 1, 2, 2));
saveJson(join(folder, 'plots.geojson'), {
  type: 'FeatureCollection',
  features: [{ type: 'Feature', id: 'P1', geometry }],
});

test('ndvi prints the series and the change, and exits 3 when a scene cannot be read', async () => {
  const { code, stdout } = await run(
    'ndvi plots.geojson --stac items.json --before 2020-01-01/2020-12-31 --after 2024-06-01',
  );
  const [{ properties, geometry: own }] = ndjson(stdout);
  expect([code, properties.plotid, properties.ndvi.length, own]).toEqual([0, 'P1', 2, geometry]);
  expect(properties.ndvi_change.difference).toBeCloseTo(-0.6, 9);
  expect(await run('ndvi plots.geojson --stac items.json')).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/c_red.tif: no such/),
  });
  expect(await run('ndvi plots.geojson')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/name the imagery with --stac/),
  });
});

test('process writes its files and says how, or writes nothing', async () => {
  const request = (to) => requestFor(undefined, { dataFilter: { timeRange: { to } } });
  saveJson(join(folder, 'request.json'), request('2024-12-31'));
  // As Notepad saves "Unicode" text.
  writeFileSync(join(folder, 'script.js'), Buffer.from('\ufeffreturn [B08, B04, 0];\r\n', 'utf16le'));
  const { code, stdout } = await run(
    'process request.json --evalscript script.js --collection imagery=items.json --out picture.jpg',
  );
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { files: ['picture.jpg'], grid: { width: 4 }, engine: 'webassembly' },
  ]);
  expect(readFileSync(join(folder, 'picture.jpg')).readUInt16BE()).toBe(0xffd8);
  await run('process request.json --evalscript script.js --stac items.json --out pictures --cog');
  expect(readdirSync(join(folder, 'pictures'))).toEqual(['default.tif']);

  saveJson(join(folder, 'early.json'), request('2019-12-31'));
  const refused = await run('process early.json --evalscript script.js --stac items.json --out empty.png');
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^plotproof: items.json has no scene[^\n]*\n$/),
  });
  expect(readdirSync(folder)).not.toContain('empty.png');
});

test('statistics prints the intervals, and exits 3 if one failed', async () => {
  const output = [
    { id: 'ndvi', bands: 1 },
    { id: 'dataMask', bands: 1 },
  ];
  const script = evalscript(
    ['B04', 'B08', 'dataMask'],
    'return { ndvi: [index(s.B08, s.B04)], dataMask: [s.dataMask] };',
    { output },
  );
  const aggregation = {
    timeRange: { from: '2020-01-01', to: '2025-12-31' },
    aggregationInterval: { of: 'P1Y' },
    evalscript: script,
  };
  saveJson(join(folder, 'years.json'), {
    input: { bounds: { geometry }, data: [{ type: 'sentinel-2-l2a' }] },
    aggregation,
  });
  const { code, stdout } = await run('statistics years.json --stac items.json --weighting area');
  const means = JSON.parse(stdout).data.map(({ outputs }) => outputs?.ndvi.bands.B0.stats.mean);
  expect([code, ...means]).toEqual([3, expect.closeTo(0.8, 6), expect.closeTo(0.2, 6), undefined]);
});
