import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { supplySheds } from '../../../src/index.js';
import { ShapedPlot } from '../../../src/plots/batch/lazy-geometry.js';
import { commoditySelection, localThreshold } from '../../../src/screening/analyses/sheds/commodity.js';
import { findPatches, layShed } from '../../../src/screening/analyses/sheds/delineate.js';
import { Engine } from '../../../src/zonal/engine.js';
import { at, box, damaged, feature, hectares, layer, raster } from '../../support/terrain.js';

const engine = new Engine();
afterAll(() => engine.close());

const cocoa = (valueAt, keys = {}, options = {}) =>
  layer('cocoa', 'commodity', valueAt, { commodity: 'cocoa', ...keys }, options);
const inColumns = (first, end) => (x) => +(x >= first && x < end);

async function delineate(layers, options = {}, shed = box(0, 0, 100)) {
  const { features, sheds } = await supplySheds(feature(shed), {
    layers: { layers },
    commodityType: 'cocoa',
    plotsOnly: true,
    ...options,
  });
  return { features, ...sheds[0].properties };
}

/** The number of the side-connected patch that each chosen cell is in. */
function label(chosen, width) {
  const labels = new Map();
  const fill = (cell, patch) => {
    if (!chosen[cell] || labels.has(cell)) return;
    labels.set(cell, patch);
    for (const next of [cell - width, cell + width, cell % width > 0 && cell - 1, (cell + 1) % width > 0 && cell + 1])
      if (next !== false) fill(next, patch);
  };
  chosen.forEach((_, cell) => fill(cell, cell));
  return labels;
}

test('plots cover exactly the chosen cells, a patch each, whatever the size of the blocks', async () => {
  const grids = fc
    .record({
      width: fc.integer({ min: 1, max: 36 }),
      height: fc.integer({ min: 1, max: 12 }),
      density: fc.integer({ min: 2, max: 9 }),
    })
    .chain(({ width, height, density }) =>
      fc.record({
        width: fc.constant(width),
        cells: fc.array(
          fc.noBias(fc.nat(9)).map((draw) => +(draw < density)),
          { minLength: width * height, maxLength: width * height },
        ),
        window: fc.record({ width: fc.integer({ min: 5, max: 40 }), height: fc.integer({ min: 1, max: 13 }) }),
      }),
    );
  const holds = async ({ width, cells, window }) => {
    const height = cells.length / width;
    // No edge of the shed passes exactly through a cell's centre.
    const shed = {
      type: 'Polygon',
      coordinates: [[at(-3, -Math.E), at(0.2, Math.sqrt(3) * height), at(1.6 * width, 0.3), at(-3, -Math.E)]],
    };
    const centre = (cell) => at((cell % width) + 0.5, Math.floor(cell / width) + 0.5);
    const chosen = cells.map((value, cell) => value && booleanPointInPolygon(centre(cell), shed));
    const selection = commoditySelection(
      { layers: [cocoa((x, y) => cells[y * width + x], {}, { width, height, tileSize: 16 })] },
      'cocoa',
    );
    const survey = { mapped: 0, unmapped: 0, greatest: new Map() };
    const patches = [];
    for await (const strip of findPatches(await layShed(engine, shed, selection), selection.rules, survey, window)) {
      strip.hectares.forEach((area, part) => {
        const plot = new ShapedPlot('', {}, strip.shapes, part);
        expect(plot.geometryJson()).toBe(JSON.stringify(plot.geometry));
        patches.push({ geometry: plot.geometry, hectares: area });
      });
    }

    const labels = label(chosen, width);
    const expected = [...new Set(labels.values())].map((patch) =>
      chosen.flatMap((_, cell) => (labels.get(cell) === patch ? [cell] : [])),
    );
    const covered = patches.map(({ geometry }) =>
      cells.flatMap((_, cell) => (booleanPointInPolygon(centre(cell), geometry) ? [cell] : [])),
    );
    expect(covered.map(String).sort()).toEqual(expected.map(String).sort());
    patches.forEach(({ geometry, hectares: area }, index) => {
      expect(area / hectares(0, 0, 1)).toBeCloseTo(covered[index].length, 3);
      // A ring that touches itself is not valid.
      for (const ring of geometry.coordinates) expect(new Set(ring.map(String)).size).toBe(ring.length - 1);
    });
  };
  await fc.assert(fc.asyncProperty(grids, holds), { seed: 5, numRuns: 80, endOnFailure: true });
});

describe('choosing cells', () => {
  const ramp = cocoa((x) => x, { range: [0, 100] });

  test('above the commodity’s usual threshold, the layer’s, or the one given', async () => {
    const columns = async (...given) => Math.round((await delineate(...given)).plot_area / hectares(0, 0, 1, 100));
    expect(await columns([ramp])).toBe(49);
    expect(await columns([{ ...ramp, commodity: 'palm' }], { commodityType: 'Oil palm' })).toBe(33);
    expect(await columns([{ ...ramp, threshold: 0.57 }])).toBe(42);
    expect(await columns([{ ...ramp, threshold: 0.57 }], { threshold: 0.9 })).toBe(9);
    expect(await columns([cocoa((x) => x / 100, {}, { Cells: Float32Array })], { threshold: 0.66 })).toBe(33);
  });

  test('a local threshold parts the shed’s own two groups', async () => {
    const result = await delineate([cocoa((x, y) => (x < 30 ? 40 : 10) + (y % 5), { range: [0, 100] })], {
      threshold: 'local',
    });
    expect(result).toMatchObject({ threshold: 0.26, plot_area: expect.closeTo(hectares(0, 0, 30, 100), 5) });
    expect(localThreshold([9, 9, 0, 9, ...Array(96).fill(0)])).toBe(0.2);
  });

  test('persistent forest is taken away, and small patches are counted when left out', async () => {
    const forest = layer('forest', 'persistent_forest', inColumns(2, 50));
    const result = await delineate([cocoa(() => 1), forest], { minArea: 20 });
    expect(result).toMatchObject({ plot_count: 1, omitted_area: expect.closeTo(hectares(0, 0, 2, 100), 5), notes: [] });
    expect(result.features[0].properties).toMatchObject({
      plotid: '1/1',
      modelled: true,
      area: expect.closeTo(hectares(50, 0, 50, 100), 5),
    });
  });

  test('timber is the latest canopy over 5 m outside the other masks', async () => {
    const layers = [
      layer('then', 'canopy_height', () => 30, { year: 2015 }),
      layer('now', 'canopy_height', (x) => (x < 10 ? 5 : x < 90 ? 6 : 101), { year: 2023 }),
      cocoa(inColumns(10, 20)),
      layer('forest', 'persistent_forest', inColumns(70, 80)),
    ];
    const { features } = await delineate(layers, { commodityType: 'wood' });
    expect(features.map(({ properties }) => Math.round(properties.area / hectares(0, 0, 1, 100)))).toEqual([50, 10]);
  });

  test('a patch is one plot across tiles, and across 180°', async () => {
    const tile = (west) => raster(() => 1, { width: 40, origin: [west, 0.01] });
    const shed = {
      type: 'Polygon',
      coordinates: [
        [
          [179.995, 0],
          [-179.995, 0],
          [-179.995, 0.01],
          [179.995, 0.01],
          [179.995, 0],
        ],
      ],
    };
    const result = await delineate([{ ...cocoa(() => 1), source: [tile(179.99), tile(-180)] }], {}, shed);
    expect(result).toMatchObject({ plot_count: 1, plot_area: expect.closeTo(result.area, 5), unmapped_area: 0 });
  });
});

describe('a map that cannot serve fails its shed', () => {
  test.each([
    ['out_of_range', /cocoa has the value 99, outside 0 to 1/, cocoa((x) => x)],
    ['not_mapped', /no data in the shed/, cocoa(() => 9, {}, { nodata: 9 })],
    ['not_mapped', /no data in the shed/, cocoa(() => 1, {}, { origin: [50, 50] })],
    ['unread_layer', /no-such\.tif/, { ...cocoa(() => 1), source: 'no-such.tif' }],
    ['unread_layer', /damaged/, { ...cocoa(() => 1), source: damaged(raster(() => 1)) }],
  ])('%s: %s', async (code, message, given) => {
    expect(await delineate([given])).toMatchObject({
      error: { code, message: expect.stringMatching(message) },
      plot_count: null,
      features: [],
    });
  });

  test('a part without data, and a range that looks too wide, are noted', async () => {
    const result = await delineate([cocoa(() => 1, { range: [0, 100] })], {}, box(50, 0, 100));
    expect(result.unmapped_area).toBeCloseTo(result.area / 2, 4);
    expect(result.notes.join()).toMatch(/no data on 50%.*persistent_forest.*No value of cocoa is over 1/);
  });
});
