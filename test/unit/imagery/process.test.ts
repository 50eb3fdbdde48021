import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { scenePicture } from '../../../src/imagery/picture.js';
import { prepareProcess } from '../../../src/imagery/process/process.js';
import { BBox, process } from '../../../src/imagery/public.js';
import { scratchFolder } from '../../support/cli.js';
import {
  cells,
  EPSG,
  evalscript,
  polygonOf,
  requestFor,
  saveItems,
  saveRaster,
  saveScene,
} from '../../support/imagery.js';

const folder = scratchFolder(afterAll);
const scene = (id, datetime, red, clouds, column) =>
  saveScene(
    folder,
    id,
    datetime,
    { red, nir: 900, scl: (x) => 4 + 4 * x },
    { column, properties: { 'eo:cloud_cover': clouds } },
  );
const collection = saveItems(folder, 'items.json', [
  scene('old', '2024-01-10T10:00:00Z', 100, 5, 0),
  scene('west', '2024-02-10T10:00:00Z', (column) => (column === 0 ? 0 : 200), 50, 0),
  scene('east', '2024-02-10T10:00:09Z', 300, 20, 2),
]);
const DN = (...bands) => [{ bands, units: 'DN' }];
const red = evalscript(DN('B04'), 'return [s.B04];');
const run = (script, options, more) => process(requestFor(script, options), { collection, ...more });
const pixels = async (...args) => [...(await run(...args)).outputs.default.bands[0]];
const firstRow = async (...args) => (await pixels(...args)).slice(0, 4);

describe('scenes', () => {
  test('are laid in mosaicking order, within the period and the cloud limit', async () => {
    expect(await firstRow(red)).toEqual([100, 200, 300, 300]);
    expect(await firstRow(red, { dataFilter: { mosaickingOrder: 'leastRecent' } })).toEqual([100, 100, 100, 100]);
    const february = { timeRange: { from: '2024-02-01', to: '2024-02-10' } };
    expect(await firstRow(red, { dataFilter: { ...february, mosaickingOrder: 'leastCC' } })).toEqual([
      0, 200, 300, 300,
    ]);
    expect(await firstRow(red, { dataFilter: { ...february, maxCloudCoverage: 20 } })).toEqual([0, 0, 300, 300]);
  });

  test('ORBIT has a sample for each day and TILE for each scene, and the result says which', async () => {
    const digits = (mosaicking) =>
      evalscript(DN('B04'), 'return [s.reduce((n, one) => 10 * n + one.B04 / 100, 0)];', { mosaicking });
    expect(await firstRow(digits('TILE'))).toEqual([1, 21, 321, 321]);
    const { outputs, inputs, grid } = await run(digits('ORBIT'));
    expect([...outputs.default.bands[0].subarray(0, 4)]).toEqual([1, 21, 31, 31]);
    expect(inputs).toMatchObject([{ type: 'imagery', mosaicking: 'ORBIT', units: { B04: 'DN' }, samples: 2 }]);
    expect(inputs[0].scenes[0]).toEqual({ id: 'east', date: '2024-02-10T10:00:09Z', cloudCoverage: 20 });
    expect(grid).toEqual({ crs: 'EPSG:32630', bbox: cells(0, 0, 4, 4), width: 4, height: 4, resx: 10, resy: 10 });
  });

  test('only those that the script keeps are read', async () => {
    const more = `function preProcessScenes(c) { c.scenes.orbits = c.scenes.orbits.filter((o) => o.dateFrom < '2024-02'); return c; }
      function updateOutputMetadata(scenes, i, o) { o.userData = scenes.orbits.map((orbit) => orbit.tiles[0].shId); }`;
    const opened = [];
    const resolve = (location) => void opened.push(location);
    const script = evalscript(DN('B04'), 'return [s[0].B04];', { mosaicking: 'ORBIT', more });
    expect((await run(script, {}, { resolve })).userData).toEqual(['old']);
    expect(opened.filter((name) => name.endsWith('.tif'))).toEqual([join(folder, 'old_red.tif')]);
    await expect(run(script, { dataFilter: { timeRange: { from: '2024-02-01' } } })).rejects.toThrow(/keeps none/);
  });

  test('data are fused by id or by position', async () => {
    const request = requestFor('');
    request.input.data = [
      { type: 'a', id: 'then', dataFilter: { timeRange: { to: '2024-01-31' } } },
      { type: 'own', id: 'own' },
    ];
    const own = { tiles: [{ path: saveRaster(join(folder, 'height.tif'), 7) }] };
    const fused = async (input, body) =>
      (await process({ ...request, evalscript: evalscript(input, body) }, { collection, collections: { own } })).outputs
        .default.bands[0][0];
    const inputs = [
      { datasource: 'own', bands: ['height'] },
      { datasource: 'then', bands: ['B04'], units: 'DN' },
    ];
    expect(await fused(inputs, 'return [s.then[0].B04 + s.own[0].height];')).toBe(107);
    expect(await fused([...DN('B04'), { bands: ['height'] }], "return [s['0'][0].B04 - s['1'][0].height];")).toBe(93);
  });
});

describe('pixels', () => {
  const ramp = (x, y) => 1 + x * x + 100 * y;
  const tiles = [
    { path: saveRaster(join(folder, 'V.tif'), ramp, { Type: Float32Array, width: 600, overviews: 'average' }) },
  ];
  const sample = (options) => pixels(evalscript(['V'], 'return [s.V];'), options, { collection: { tiles } });
  const one = { width: 1, height: 1 };

  test('nearest, bilinear and bicubic give what a parabola should', async () => {
    const at = (upsampling) => sample({ bbox: cells(10.5, 20, 0.5, 1), output: one, processing: { upsampling } });
    expect(await at('NEAREST')).toEqual([ramp(10, 20)]);
    expect(await at('BILINEAR')).toEqual([0.75 * ramp(10, 20) + 0.25 * ramp(11, 20)]);
    expect(await at('BICUBIC')).toEqual([ramp(10.25, 20)]);
  });

  test('classes are never interpolated', async () => {
    const options = {
      output: { width: 8, height: 1 },
      processing: { upsampling: 'BICUBIC' },
      dataFilter: { maxCloudCoverage: 5 },
    };
    expect(await pixels(evalscript(['SCL'], 'return [s.SCL];'), options)).toEqual([4, 4, 4, 4, 8, 8, 8, 8]);
  });

  test('the coarsest overview that is fine enough is read', async () => {
    expect(await sample({ bbox: cells(0, 0, 4, 4), output: one })).toEqual([1 + 3.5 + 150]);
    expect(await sample({ bbox: cells(0, 0, 3, 3), output: one })).toEqual([1 + 0.5 + 50]);
    expect(await sample({ bbox: cells(0, 0, 1.5, 1.5), output: one })).toEqual([1]);
  });

  test('a picture of several blocks has every cell in its place', async () => {
    const values = await sample({ bbox: cells(-2, 0, 602, 530) });
    const expected = (i) => (i % 602 < 2 ? 0 : ramp((i % 602) - 2, Math.floor(i / 602)));
    expect([values.length, values.findIndex((value, i) => value !== expected(i))]).toEqual([602 * 530, -1]);
  });

  test('a box may cross 180°, with a tile on each side', async () => {
    const tile = (value, west) => ({
      path: saveRaster(join(folder, `${west}/V.tif`), value, { origin: [west, 4], cellSize: 1, epsg: 4326 }),
    });
    const request = { ...requestFor(evalscript(['V'], 'return [s.V];')), output: { resx: 1 } };
    request.input.bounds = { bbox: [178, 0, -178, 1] };
    const { outputs } = await process(request, { collection: { tiles: [tile(1, 176), tile(2, -180)] } });
    expect([...outputs.default.bands[0]]).toEqual([1, 1, 2, 2]);
  });

  test('a geometry keeps every pixel that it touches', async () => {
    const geometry = polygonOf(cells(0.9, 0, 1.1, 1));
    const mask = await pixels(evalscript(['dataMask'], 'return [s.dataMask];'), { geometry });
    expect(mask.join('')).toBe('1100000000000000');
  });

  test('a prepared request runs on other areas, in other systems, at once', async () => {
    const prepared = await prepareProcess(
      { ...requestFor(evalscript(['V'], 'return [s.V];')), output: one },
      { collection: { tiles } },
    );
    const areas = await Promise.all(
      [EPSG, 4326, 3857, 32631].map((crs, i) => new BBox(cells(255 + i, 7, 1, 1), EPSG).transform(crs)),
    );
    const results = await Promise.all(areas.map((box) => prepared.render({ bbox: box.toArray(), crs: box.crs })));
    await prepared.close();
    expect(results.map(({ outputs }) => outputs.default.bands[0][0])).toEqual(
      [255, 256, 257, 258].map((x) => ramp(x, 7)),
    );
  });
});

test('each response has its format, and a name that is no path', async () => {
  const output = [
    { id: 'rgb', bands: 3 },
    { id: '../index', bands: 1, sampleType: 'FLOAT32' },
  ];
  const script = evalscript(['B04'], "return { rgb: [0, 0.5, 1], '../index': [0.25] };", { output });
  expect((await run(script)).responses.map(({ fileName }) => fileName)).toEqual(['rgb.png', '___index.tif']);
  const responses = [{ identifier: '../index', format: { type: 'application/json' } }, { identifier: 'userdata' }];
  const result = await run(script, { output: { width: 2, height: 1, responses } });
  const [json, userData] = result.responses.map(({ bytes }) => JSON.parse(new TextDecoder().decode(bytes)));
  expect([json.bands, userData, Object.keys(result.outputs)]).toEqual([[[0.25, 0.25]], {}, ['../index']]);
});

test("a plot's picture is NDVI where there is no true colour", async () => {
  const bounds = (await new BBox(cells(0, 0, 4, 4), EPSG).transform(4326)).toArray();
  const { png, style } = await scenePicture({ bounds, date: '2024-01-10', width: 8, height: 6 }, { collection });
  expect([style, png[19], png[23]]).toEqual(['ndvi', 8, 6]);
});

test("a plot's picture keeps the colours of a photograph", async () => {
  const bands = Object.fromEntries(
    ['Red', 'Green', 'Blue'].map((name, i) => [name, { source: 'photo', bandIndex: i + 1 }]),
  );
  const tiles = [{ path: saveRaster(join(folder, 'photo.tif'), [200, 100, 50], { Type: Uint8Array }) }];
  const bounds = (await new BBox(cells(1, 1, 2, 2), EPSG).transform(4326)).toArray();
  const { png, style } = await scenePicture(
    { bounds, date: '2024-01-10', width: 1, height: 1 },
    { collection: { bands, tiles } },
  );
  const row = inflateSync(png.subarray(41, -16));
  expect([style, ...row.subarray(1)]).toEqual(['true-colour', 200, 100, 50, 255]);
});

describe('bad input', () => {
  test('a period without a scene says so, unless an empty picture is wanted', async () => {
    const dataFilter = { timeRange: { from: '2020-01-01', to: '2020-12-31' }, maxCloudCoverage: 10 };
    const message = expect.stringMatching(/no scene of these bounds from 2020-01-01.* with at most 10% cloud/);
    await expect(run(red, { dataFilter })).rejects.toMatchObject({ code: 'not_found', message });
    expect(await firstRow(red, { dataFilter }, { allowEmpty: true })).toEqual([0, 0, 0, 0]);
  });

  test.each([
    [evalscript(['B99'], 'return [1];'), {}, /B99.*B04/s],
    [evalscript([{ bands: ['SCL'], units: 'REFLECTANCE' }], 'return [1];'), {}, /SCL .* comes in DN, not REFLECTANCE/],
    [evalscript(['B04'], '\nreturn [s.no.such];'), {}, /line 4/],
    [red, { dataFilter: { maxCloudCover: 5 } }, /input.data\[0\].dataFilter: .*"maxCloudCover"/],
    [red, { dataFilter: { timeRange: { from: '2024-02-01', to: '2024-01-01' } } }, /starts .* after it ends/],
    [red, { output: { width: 2501 } }, /2501 × 2501 pixels is over the limit of 2500/],
    [red, { output: { width: 2, resx: 1 } }, /not both/],
    [red, { output: { responses: [{ identifier: 'other' }] } }, /no output "other"; it has: default, userdata/],
    [red, { output: { responses: [{ format: { type: 'image/png' } }] } }, /PNG holds .* not 1 of FLOAT32/],
    [red, { bbox: [2, 2, 1, 3] }, /is not west, south, east, north/],
    [red, { bbox: null }, /needs a bbox or a geometry/],
    [
      red,
      {
        geometry: {
          type: 'Polygon',
          coordinates: [
            [
              [0, 0],
              [2, 2],
              [2, 0],
              [0, 2],
            ],
          ],
        },
      },
      /crosses or overlaps itself at 1, 1/,
    ],
    [evalscript(['B04'], '', { output: { bands: 50, sampleType: 'FLOAT32' } }), { output: { width: 2500 } }, /1.2 GiB/],
    [undefined, {}, /evalscript: is missing/],
  ])('is refused with its cause (%#)', (script, options, cause) => expect(run(script, options)).rejects.toThrow(cause));

  test('metres without their system, and a type without a collection, are refused', async () => {
    const request = requestFor(red);
    await expect(process(request, { collections: { other: collection } })).rejects.toThrow(
      /type "imagery"; there are: other/,
    );
    delete request.input.bounds.properties;
    await expect(process(request, { collection })).rejects.toThrow(/not longitudes and latitudes/);
  });
});
