import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { zarrChunks, zarrLayout, zarrMetadata } from '../../src/imagery/batch/zarr.js';
import { BBox, ndvi, process, statistics } from '../../src/imagery/public.js';
import { COG } from '../../src/imagery/requests/types.js';
import { scratchFolder } from '../support/cli.js';
import { cogVerdict, gdalInfo, gdalValues } from '../support/gdal.js';
import { cells, evalscript, requestFor, saveRaster } from '../support/imagery.js';
import { python } from '../support/python.js';
import { hasShared, shared } from '../support/shared.js';

const folder = scratchFolder(afterAll);
const worst = (actual, expected) => {
  expect(actual.length).toBe(expected.length);
  return expected.reduce((most, value, i) => Math.max(most, Math.abs(value - actual[i])), 0);
};
function save(name, bytes) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

describe('GDAL reads what process writes', () => {
  const collection = {
    tiles: [{ path: saveRaster(join(folder, 'V.tif'), (x, y) => 1 + 3 * x + 700 * y, { width: 40 }) }],
  };
  async function written(type, sampleType, bands, size = { width: 37, height: 21 }) {
    const values = Array.from({ length: bands }, (_, i) =>
      sampleType === 'AUTO' ? `s.V / ${30_000 + 9000 * i}` : `s.V - ${i}`,
    );
    const script = evalscript(['V'], `return [${values}];`, { output: { bands, sampleType, nodataValue: 7 } });
    const output = { ...size, responses: [{ format: { type } }] };
    const { responses, outputs } = await process(requestFor(script, { bbox: cells(0, 0, 37, 21), output }), {
      collection,
    });
    return {
      path: save(responses[0].fileName, responses[0].bytes),
      pixels: outputs.default.bands.flatMap((band) => [...band]),
    };
  }

  test.each([
    ...[1, 2, 3, 4].map((bands) => ['image/png', 'AUTO', bands, 0]),
    ['image/png', 'UINT16', 3, 0],
    ['image/jpeg', 'AUTO', 3, 4],
    ...['AUTO', 'INT8', 'UINT8', 'INT16', 'UINT16', 'FLOAT32'].map((type) => ['image/tiff', type, 4, 0]),
  ])('%s of %s in %d bands', async (type, sampleType, bands, tolerance) => {
    const { path, pixels } = await written(type, sampleType, bands);
    // GDAL before 3.7 reads signed bytes as unsigned.
    const expected = sampleType === 'INT8' ? pixels.map((value) => value & 255) : pixels;
    const actual = gdalValues(path).map((value) => (sampleType === 'INT8' ? value & 255 : value));
    expect(worst(actual, expected)).toBeLessThanOrEqual(tolerance);
  });

  test('a COG, with its grid and nodata', async () => {
    const { path, pixels } = await written(COG, 'FLOAT32', 1, { width: 1480, height: 210 });
    expect(cogVerdict(path)).toMatch(/^\S+ is a valid cloud optimized GeoTIFF/);
    const info = gdalInfo(path);
    expect([info.geoTransform, info.bands[0].noDataValue, info.bands[0].overviews.length]).toEqual([
      [5e5, 0.25, 0, 7e5, 0, -1],
      7,
      2,
    ]);
    expect(info.coordinateSystem.wkt).toMatch(/ID\["EPSG",32630\]\]$/);
    expect(worst(gdalValues(path), pixels)).toBe(0);
  });

  test('a Zarr group, with its grid', () => {
    const tile = { crs: 3035, bbox: [100, 200, 120, 220], width: 2, height: 2 };
    const layout = zarrLayout([tile], [{ id: 'v', bands: 1, sampleType: 'FLOAT32', nodataValue: NaN }], {
      time: '2024-01-01',
    });
    const files = [
      ...zarrMetadata(layout),
      ...zarrChunks(layout, tile, { v: { bands: [Float32Array.of(1, 2, 3, 4)] } }),
    ];
    for (const { path, bytes } of files) save(`group.zarr/${path}`, bytes);
    const copy = join(folder, 'zarr.tif');
    execFileSync('gdal_translate', ['-q', `ZARR:"${join(folder, 'group.zarr')}":/v:0`, copy]);
    expect([gdalInfo(copy).geoTransform, [...gdalValues(copy)]]).toEqual([
      [100, 10, 0, 220, 0, -10],
      [1, 2, 3, 4],
    ]);
  });
});

describe.skipIf(!hasShared)('on real Sentinel-2 scenes', () => {
  const collection = shared('cases/stacks/sentinel-2.json');
  const bounds = { bbox: [300_000, 990_240, 409_800, 1_100_040], properties: { crs: 32638 } };
  // prettier-ignore
  const polygon = { type: 'Polygon', coordinates: [[[320_123, 1_010_456], [391_000, 1_003_777], [370_500, 1_088_001], [341_234, 1_050_000], [320_123, 1_010_456]]] };
  const warp = { crs: 'EPSG:4326', bbox: [43.5013, 9.3007, 43.7, 9.45], width: 160, height: 120 };
  const CLEAR = '(one) => one.dataMask && ![0, 1, 3, 8, 9, 10].includes(one.SCL)';
  let peer;
  beforeAll(() => {
    const input = JSON.stringify({ folder: shared('data/s2-38plr-coarse'), polygon, warp });
    peer = JSON.parse(execFileSync(python(), ['test/interop/imagery-numpy.py'], { input, maxBuffer: 2 ** 26 }));
  });
  const picture = async (script, data, input = { bounds }, output = { resx: 549, resy: 549 }) => {
    const request = {
      input: { ...input, data: data.map((each) => ({ type: 'sentinel-2-l2a', ...each })) },
      output,
      evalscript: script,
    };
    return (await process(request, { collection })).outputs.default.bands[0];
  };
  const on = (day) => ({ dataFilter: { timeRange: { from: day, to: day } } });

  test('process gives what numpy does for one date, a masked mean over time, and fused dates', async () => {
    const latest = evalscript(['B04', 'B08'], 'return [index(s.B08, s.B04)];');
    expect(worst(await picture(latest, [on('2017-07-27')]), peer.latest)).toBeLessThan(1e-7);
    const body = `const seen = s.filter(${CLEAR}); return [seen.reduce((sum, one) => sum + index(one.B08, one.B04), 0) / (seen.length || 1)];`;
    const mean = evalscript(['B04', 'B08', 'SCL', 'dataMask'], body, { mosaicking: 'ORBIT' });
    expect(worst(await picture(mean, [{}]), peer.clearMean)).toBeLessThan(1e-7);
    const inputs = ['a', 'b'].map((datasource) => ({ datasource, bands: ['B04', 'B08'] }));
    const change = evalscript(inputs, 'return [index(s.b[0].B08, s.b[0].B04) - index(s.a[0].B08, s.a[0].B04)];');
    const data = [
      { id: 'a', ...on('2017-05-23') },
      { id: 'b', ...on('2017-07-27') },
    ];
    expect(worst(await picture(change, data), peer.change)).toBeLessThan(1e-7);
  });

  test.each([
    ['NEAREST', 'nearest'],
    ['BILINEAR', 'bilinear'],
    ['BICUBIC', 'cubic'],
  ])("%s reprojection is GDAL's", async (upsampling, method) => {
    const red = evalscript([{ bands: ['B04'], units: 'DN' }], 'return [s.B04];');
    const data = [{ ...on('2017-07-27'), processing: { upsampling } }];
    const values = await picture(
      red,
      data,
      { bounds: { bbox: warp.bbox } },
      { width: warp.width, height: warp.height },
    );
    // A centre within a thousandth of a pixel of a cell's edge may fall on its other side.
    const differing = peer.warped[method].filter((value, i) => Math.abs(value - values[i]) > 0.5);
    expect(differing.length).toBeLessThanOrEqual(method === 'nearest' ? values.length / 1000 : 0);
  });

  test.each(['pixel', 'area'])('statistics by %s are those of numpy and GEOS', async (weighting) => {
    const output = [
      { id: 'ndvi', bands: 1 },
      { id: 'dataMask', bands: 1 },
    ];
    const body = `return { ndvi: [index(s.B08, s.B04)], dataMask: [(${CLEAR})(s) ? 1 : 0] };`;
    const script = evalscript([{ bands: ['B04', 'B08', 'SCL', 'dataMask'], units: 'DN' }], body, { output });
    const timeRange = { from: '2017-05-01', to: '2017-07-31' };
    const { data } = await statistics(
      {
        input: { bounds: { ...bounds, geometry: polygon }, data: [{ type: 'sentinel-2-l2a' }] },
        aggregation: { timeRange, aggregationInterval: { of: 'P1D' }, resx: 549, resy: 549, evalscript: script },
        calculations: {
          ndvi: { statistics: { B0: { percentiles: { k: [10, 50, 90] } } }, histograms: { B0: { nBins: 7 } } },
        },
      },
      { collection, weighting },
    );
    expect(data).toHaveLength(11);
    data.forEach(({ outputs }, i) => {
      const [{ stats, histogram }, { min, max, mean, stDev, count, percentiles, bins }] = [
        outputs.ndvi.bands.B0,
        peer[weighting][i],
      ];
      const figures = [stats.min, stats.max, stats.mean, stats.stDev, ...Object.values(stats.percentiles)];
      expect(worst(figures, [min, max, mean, stDev, ...percentiles])).toBeLessThan(1e-9);
      expect(
        worst([stats.sampleCount - stats.noDataCount, ...histogram.bins.map((bin) => bin.count)], [count, ...bins]),
      ).toBeLessThan(1e-4);
    });
  });

  test("each cell's NDVI is sen2r's to 1e-4, from the kernel and from a script", async () => {
    const data = shared('data/s2-barbellino');
    const bands = {
      red: { source: 'BOA', bandIndex: 4 },
      nir: { source: 'BOA', bandIndex: 8 },
      SCL: { source: 'SCL' },
    };
    const box = new BBox([580_560, 5_101_700, 580_800, 5_102_120], 32632);
    const squares = box.getPartition({ sizeX: 10, sizeY: 10 });
    const inRows = Array.from({ length: 42 }, (_, row) => squares.map((column) => column[41 - row])).flat();
    const plots = await Promise.all(
      inRows.map(async (square) => ({
        type: 'Feature',
        properties: {},
        geometry: (await square.buffer(-0.5).transform(4326)).geometry,
      })),
    );
    const references = readdirSync(data).filter((name) => name.includes('NDVI'));
    expect(references).toHaveLength(2);
    for (const name of references) {
      copyFileSync(join(data, name), join(folder, name));
      const expected = gdalValues(join(folder, name)).map((value) => value / 10_000);
      const own = {
        bands,
        tiles: [{ path: join(data, name.replace('NDVI', '(BAND)')), sensingTime: name.split('_')[1] }],
      };
      const { features } = await ndvi(plots, { collection: own, mask: false });
      expect(
        worst(
          features.map(({ properties }) => properties.ndvi[0].mean),
          expected,
        ),
      ).toBeLessThan(1e-4);
      const input = { bounds: { bbox: box.toArray(), properties: { crs: 32632 } }, data: [{ type: 'own' }] };
      const request = {
        input,
        output: { resx: 10, resy: 10 },
        evalscript: evalscript(['red', 'nir'], 'return [index(s.nir, s.red)];'),
      };
      expect(worst((await process(request, { collection: own })).outputs.default.bands[0], expected)).toBeLessThan(
        1e-4,
      );
    }
  });
});
