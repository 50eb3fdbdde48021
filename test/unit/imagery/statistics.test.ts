import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { statistics } from '../../../src/imagery/public.js';
import { bandStatistics } from '../../../src/imagery/statistics/figures.js';
import { intervalsOf } from '../../../src/imagery/statistics/intervals.js';
import { scratchFolder } from '../../support/cli.js';
import {
  cells,
  evalscript,
  lonLatPolygon,
  polygonOf,
  requestFor,
  saveItems,
  saveRaster,
  saveScene,
} from '../../support/imagery.js';

describe('intervals', () => {
  const days = (from, to, of, lastIntervalBehavior) =>
    intervalsOf({ timeRange: { from, to }, aggregationInterval: { of, lastIntervalBehavior } })
      .intervals.map((interval) => new Date(interval.to).toISOString().slice(5, 10))
      .join();

  test('months are calendar months, and the last interval is skipped, shortened or extended', () => {
    expect(days('2024-01-31', '2024-04-30T00:00:00Z', 'P1M')).toBe('02-29,03-31,04-30');
    expect(days('2024-01-01', '2024-01-20', 'P10D')).toBe('01-11,01-21');
    const ends = (behavior) => days('2024-01-01', '2024-01-20T23:59:59Z', 'P10D', behavior);
    expect([undefined, 'SHORTEN', 'EXTEND'].map(ends)).toEqual(['01-11', '01-11,01-20', '01-11,01-21']);
    for (const of of ['PT12H', 'P0D', 'month'])
      expect(() => days('2024-01-01', '2024-02-01', of)).toThrow(/a day or more/);
  });
});

describe('figures', () => {
  const values = Float32Array.of(1, 2, 3, 4, 5, NaN, Infinity, 99);
  const mask = Uint8Array.of(1, 1, 1, 1, 1, 1, 1, 0);
  const counts = (histogram) => {
    const { bins, underflowCount, overflowCount } = bandStatistics(values, { mask, histogram }).histogram;
    return `${underflowCount} ${bins.map((bin) => `${bin.lowEdge}-${bin.highEdge}:${bin.count}`).join(' ')} ${overflowCount}`;
  };

  test("the deviation is the population's, as Sentinel Hub publishes it", () => {
    const { stats } = bandStatistics(Uint8Array.of(...Array(99).fill(8), 9, ...Array(710).fill(10)), {});
    expect(stats.mean).toBeCloseTo(9.75432098765432, 13);
    expect(stats.stDev).toBeCloseTo(0.65556485543612, 13);
  });

  test('percentiles are values of the sample, by count or by weight', () => {
    const { stats } = bandStatistics(values, { mask, ks: [0, 20, 33.3, 50, 100] });
    expect(stats).toMatchObject({ min: 1, max: 5, sampleCount: 8, noDataCount: 3 });
    expect(stats.percentiles).toEqual({ '0.0': 1, '20.0': 1, 33.3: 2, '50.0': 3, '100.0': 5 });
    const weighted = bandStatistics(Uint8Array.of(3, 1, 1, 2), {
      cover: Float32Array.of(1, 0.125, 0.125, 0.25),
      ks: [10, 30, 50],
    });
    expect(weighted.stats).toMatchObject({ mean: 2.5, percentiles: { '10.0': 1, '30.0': 2, '50.0': 3 } });
  });

  test('bins are half open, and the last is closed', () => {
    expect(counts({ nBins: 2 })).toBe('0 1-3:2 3-5:3 0');
    expect(counts({ binWidth: 3 })).toBe('0 1-4:3 4-7:2 0');
    expect(counts({ binWidth: 2, lowEdge: 1.5, highEdge: 4 })).toBe('1 1.5-3.5:2 3.5-4:1 1');
    expect(counts({ bins: [2, 3, 4] })).toBe('1 2-3:1 3-4:2 1');
    expect(counts({ nBins: 3, lowEdge: 0, highEdge: 0.3 })).toMatch(/^0 0-0.09999999999999999:0/);
    expect(() => counts({ binWidth: 1e-9 })).toThrow(/over 10000 bins/);
  });

  test('with everything masked the figures are the text NaN', () => {
    const result = bandStatistics(values, { mask: new Uint8Array(8), ks: [50], histogram: { bins: [0, 1] } });
    expect(result.stats).toEqual({ min: 'NaN', max: 'NaN', mean: 'NaN', stDev: 'NaN', sampleCount: 8, noDataCount: 8 });
    expect(result.histogram.bins).toEqual([{ lowEdge: 0, highEdge: 1, count: 0 }]);
  });
});

describe('a request', () => {
  const folder = scratchFolder(afterAll);
  const items = [
    saveScene(folder, 'a', '2024-01-10T10:00:00Z', { red: (column) => 100 * (column + 1) }),
    saveScene(folder, 'b', '2024-03-01T00:00:00Z', { red: 700 }),
  ];
  const collection = saveItems(folder, 'items.json', items);
  const output = [
    { id: 'red', bands: 1 },
    { id: 'dataMask', bands: 1 },
  ];
  const input = [{ bands: ['B04', 'dataMask'], units: 'DN' }];
  const plain = evalscript(input, 'return { red: [s.B04], dataMask: [s.dataMask] };', { output });
  const request = ({ script = plain, to = '2024-03-31', calculations, ...area } = {}) => ({
    input: requestFor('', area).input,
    aggregation: {
      timeRange: { from: '2024-01-01', to },
      aggregationInterval: { of: 'P1M' },
      resx: 10,
      resy: 10,
      evalscript: script,
    },
    calculations,
  });
  const statsOf = ({ data }) => data[0].outputs.red.bands.B0.stats;

  test('has the intervals with scenes, and counts every pixel that the geometry touches', async () => {
    const result = await statistics(request({ geometry: polygonOf(cells(0.75, 0, 1.25, 1)) }), { collection });
    expect(
      result.data.map(({ interval, inputs }) => [interval.from, interval.to, inputs[0].scenes[0].id].join(' ')),
    ).toEqual(['2024-01-01T00:00:00Z 2024-02-01T00:00:00Z a', '2024-03-01T00:00:00Z 2024-04-01T00:00:00Z b']);
    expect(statsOf(result)).toEqual({ min: 100, max: 200, mean: 150, stDev: 50, sampleCount: 16, noDataCount: 14 });
    expect(result).toMatchObject({ status: 'OK', geometryPixelCount: 2, weighting: 'pixel', engine: 'webassembly' });
  });

  test("by area, it uses the imagery's own cells and their exact shares", async () => {
    const body = request();
    body.input.bounds = { geometry: lonLatPolygon(cells(0.75, 0.5, 1.25, 1)) };
    const result = await statistics(body, { collection, weighting: 'area' });
    expect(result.grid).toMatchObject({ crs: 'EPSG:32630', bbox: cells(0, 0, 2, 2) });
    expect(statsOf(result).mean).toBeCloseTo(180, 3);
    expect(statsOf(result).sampleCount).toBeCloseTo(1.25, 5);
  });

  test("Sentinel Hub's published polygon gives its grid, and keeps the pixels that GEOS finds it to touch", async () => {
    // prettier-ignore
    const ring = [[458085.878866, 5097236.833044], [457813.834156, 5096808.351383], [457979.897062, 5096313.767184], [458146.639373, 5096405.411294]];
    const path = saveRaster(join(folder, 'B04.tif'), 1, { origin: [457_000, 5_098_000], cellSize: 1000, epsg: 32633 });
    const body = request();
    body.input.bounds = {
      geometry: { type: 'Polygon', coordinates: [[...ring, ring[0]]] },
      properties: { crs: 32633 },
    };
    const result = await statistics(body, { collection: { tiles: [{ path }] } });
    expect(statsOf(result)).toMatchObject({ sampleCount: 3036, noDataCount: 3036 - 1849 });
  });

  test('masks go by output, and a named calculation replaces the default', async () => {
    const outputs = [
      { id: 'a', bands: ['x', 'y'] },
      { id: 'b', bands: 1, sampleType: 'UINT8' },
      { id: 'dataMask', bands: ['a'] },
    ];
    const script = evalscript(input, 'return { a: [s.B04, 1], b: [s.B04], dataMask: [s.B04 > 200 ? 1 : 0] };', {
      output: outputs,
    });
    const median = { statistics: { default: { percentiles: { k: [50] } } } };
    const calculations = { default: median, a: { histograms: { y: { nBins: 1 } } } };
    const { a, b } = (await statistics(request({ script, calculations }), { collection })).data[0].outputs;
    expect(a.bands.x).toEqual({ stats: { min: 300, max: 400, mean: 350, stDev: 50, sampleCount: 16, noDataCount: 8 } });
    expect(a.bands.y.histogram.bins).toEqual([{ lowEdge: 1, highEdge: 1, count: 8 }]);
    expect(b.bands.B0.stats).toMatchObject({ max: 255, noDataCount: 0, percentiles: { '50.0': 200 } });
  });

  test('says why it has no data, and when scenes fall in the skipped interval', async () => {
    const empty = await statistics(request({ bbox: cells(100, 0, 4, 4) }), { collection });
    expect(empty).toMatchObject({ data: [], geometryPixelCount: null, message: expect.stringMatching(/has no scene/) });
    const warnings = [];
    const result = await statistics(request({ to: '2024-03-31T23:59:59Z' }), {
      collection,
      onWarning: (text) => warnings.push(text),
    });
    expect([result.data.length, warnings]).toEqual([
      1,
      [expect.stringMatching(/scenes from 2024-03-01.* are left out/)],
    ]);
  });

  test('an unreadable scene fails its interval alone; a wrong script fails the call', async () => {
    const lost = saveScene(folder, 'lost', '2024-02-05T10:00:00Z', { red: 1 });
    rmSync(join(folder, 'lost_red.tif'));
    const { status, data } = await statistics(request(), {
      collection: saveItems(folder, 'lost.json', [...items, lost]),
    });
    expect([status, ...data.map(({ error }) => error?.type)]).toEqual([
      'PARTIAL',
      undefined,
      'EXECUTION_ERROR',
      undefined,
    ]);
    const refusal = (options) =>
      expect(statistics(request(options), { collection, scriptLimits: { stepSeconds: 0.2 } })).rejects;
    await refusal({ script: evalscript(input, 'return [1];') }).toThrow(/needs an output "dataMask"/);
    await refusal({ script: evalscript(input, 'throw new Error("no");', { output }) }).toThrow(/line 3/);
    await refusal({ script: evalscript(input, 'for (;;);', { output }) }).toThrow(/time limit/);
    await refusal({ calculations: { rde: {} } }).toThrow(/no output "rde"/);
    await refusal({ calculations: { red: { histograms: { default: {} } } } }).toThrow(/one of nBins/);
  });
});
