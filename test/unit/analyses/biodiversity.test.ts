import { describe, expect, test } from 'vitest';
import { check } from '../../../src/index.js';
import { box, damaged, feature, forestAndLoss, hectares, layer, raster, ring } from '../../support/terrain.js';

const canopy = (year, heightAt) => layer(`canopy-${year}`, 'canopy_height', heightAt, { year });
const near = (value) => expect.closeTo(value, 6);

async function biodiversity(layers, options = {}, geometry = box(40, 40, 20)) {
  return (await check(feature(geometry), { layers: { layers }, stats: ['biodiversity'], ...options })).features[0]
    .properties;
}

describe('canopy', () => {
  test('follows the worked example', async () => {
    // Half at 4 m and half at 20 m fill two of eight classes evenly: ln 2 / ln 8.
    const result = await biodiversity([
      ...forestAndLoss(),
      canopy(2024, (x) => (x < 50 ? 4 : 20)),
      canopy(2020, () => 20),
    ]);
    expect(result).toMatchObject({
      annual_chm: { 2020: near(20), 2024: near(12), mean: near(16), std: near(Math.sqrt(48)) },
      canopy_heterogeneity: near(1 / 3),
      forest_connectivity: 1,
      diversity_score: near(2 / 3),
      uncertainty_sd: near(1 / 12),
    });
  });

  test('fewer cells are less certain', async () => {
    const layers = [...forestAndLoss(), canopy(2020, (x) => (x % 4 === 0 ? 4 : 20))];
    const [small, large] = await Promise.all([4, 16].map((side) => biodiversity(layers, {}, box(40, 40, side))));
    expect(small.uncertainty_sd).toBeCloseTo((Math.sqrt(3 / 16) * Math.log(3)) / Math.log(8) / 4 / 2, 6);
    expect(small.uncertainty_sd / large.uncertainty_sd).toBeCloseTo(4, 5);
  });

  test('a map’s marks for water and ice are no heights', async () => {
    const result = await biodiversity([...forestAndLoss(), canopy(2019, (x) => (x < 45 ? 101 : 10))]);
    expect(result).toMatchObject({
      annual_chm: { mean: near(10) },
      canopy_unmeasured_area: near(hectares(40, 40, 5, 20)),
    });
  });

  test('without a canopy layer there is no score', async () => {
    const result = await biodiversity(forestAndLoss());
    expect(result).toMatchObject({
      annual_chm: null,
      diversity_score: null,
      uncertainty_sd: null,
      protected_area: null,
      forest_connectivity: 1,
    });
    expect(result.null_reasons).toMatchObject({
      diversity_score: 'The stack has no canopy_height layer.',
      protected_area: expect.stringMatching(/No file/),
    });
  });
});

describe('connectivity', () => {
  const connectivity = async (layers, options) =>
    (await biodiversity(layers, { connectivityRadius: 5000, ...options })).forest_connectivity;

  test('the same forest scores less in pieces', async () => {
    expect(
      await connectivity(
        forestAndLoss(
          () => 0,
          (x) => +(x < 50),
        ),
      ),
    ).toBeCloseTo(0.5, 9);
    expect(
      await connectivity(
        forestAndLoss(
          () => 0,
          (x) => +(x % 50 < 25),
        ),
      ),
    ).toBeCloseTo(Math.SQRT2 / 4, 9);
    expect(
      await connectivity(
        forestAndLoss(
          () => 0,
          (x, y) => (x + y) % 2,
        ),
      ),
    ).toBeCloseTo(0.5, 9);
    expect(
      await connectivity(
        forestAndLoss(
          () => 0,
          () => 0,
        ),
      ),
    ).toBe(0);
  });

  test('loss parts the forest from its date on', async () => {
    const layers = forestAndLoss((x) => (x >= 45 && x < 55 ? 23 : 0));
    expect(await connectivity(layers, { to: '2022-12-31' })).toBe(1);
    expect(await connectivity(layers)).toBeCloseTo(0.45 * Math.SQRT2, 9);
  });

  test('a fallback counts only where the other layer has no data, and `unless` denies', async () => {
    const patchy = layer('first', 'forest', (x) => (x < 50 ? 0 : 9), {}, { nodata: 9 });
    const fallback = layer('second', 'forest', () => 1, {
      fallback: true,
      unless: { source: raster((x) => +(x >= 80)) },
    });
    expect(await connectivity([fallback, patchy])).toBeCloseTo(0.3, 9);
  });

  test('a damaged layer gives no figure', async () => {
    const result = await biodiversity([{ id: 'forest', role: 'forest', source: damaged(raster(() => 1)) }]);
    expect(result).toMatchObject({ forest_connectivity: null, unread_layers: ['forest'] });
  });
});

describe('protected areas', () => {
  test('land in two of them counts once, and an enclave not at all', async () => {
    const park = feature({ type: 'Polygon', coordinates: [ring(0, 0, 50, 100), ring(42, 42, 2)] }, { NAME: 'Park' });
    const protectedAreas = [
      park,
      feature(box(45, 0, 10, 100), { nom: 'Réserve' }),
      feature(box(60, 0, 10, 100), { name: 'Next door' }),
    ];
    const enclave = hectares(42, 42, 2);
    expect(await biodiversity(forestAndLoss(), { protectedAreas })).toMatchObject({
      protected_area: near(hectares(40, 40, 15, 20) - enclave),
      protected_areas: [
        { name: 'Park', area: near(hectares(40, 40, 10, 20) - enclave) },
        { name: 'Réserve', area: near(hectares(45, 40, 10, 20)) },
      ],
    });
  });

  test('a plot across 180° meets the areas on both sides', async () => {
    const strip = (west, east) => ({
      type: 'Polygon',
      coordinates: [
        [
          [west, 0],
          [east, 0],
          [east, 0.01],
          [west, 0.01],
          [west, 0],
        ],
      ],
    });
    const result = await biodiversity(
      forestAndLoss(),
      { protectedAreas: [feature(strip(179, 180)), feature(strip(-180, -179))] },
      strip(179.99, -179.99),
    );
    expect(result.protected_area).toBeCloseTo(result.area, 5);
  });

  test('a file that is missing or has no polygon is refused, not taken for no overlap', async () => {
    await expect(biodiversity(forestAndLoss(), { protectedAreas: 'no-such.gpkg' })).rejects.toThrow(
      /protected areas cannot be read.*no-such/,
    );
    await expect(
      biodiversity(forestAndLoss(), { protectedAreas: { type: 'Point', coordinates: [1, 1] } }),
    ).rejects.toThrow(/has no polygon/);
  });
});
