import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { firstPosition } from '../../src/geo/walk.js';
import { check, supplySheds } from '../../src/index.js';
import { DEFAULT_SPEEDS } from '../../src/screening/analyses/roads/classes.js';
import { loadRoads } from '../../src/screening/analyses/roads/load.js';
import { RoadNetwork } from '../../src/screening/analyses/roads/network.js';
import { scratchFolder } from '../support/cli.js';
import { seeded } from '../support/plot-shapes.js';
import { python } from '../support/python.js';
import { hasShared, shared } from '../support/shared.js';
import { feature, raster } from '../support/terrain.js';

const folder = scratchFolder(afterAll);
const data = (path) => shared('data', path);
const BUFFER = { maxBuffer: 2 ** 28, stdio: ['pipe', 'pipe', 'pipe'] };

function peer(name, task) {
  const script = new URL('analyses.py', import.meta.url).pathname;
  return JSON.parse(
    execFileSync(python(), [script], {
      ...BUFFER,
      input: JSON.stringify({ name, ...task }),
    }),
  );
}

const readVectors = (path, ...flags) =>
  JSON.parse(execFileSync('ogr2ogr', ['-f', 'GeoJSON', '/vsistdout/', path, ...flags], BUFFER));

function save(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** Ragged plots with centres in a box, some so many degrees in radius. */
function scatter(count, [west, south, east, north], radius) {
  const random = seeded(count);
  return Array.from({ length: count }, () => {
    const [x, y] = [west + random() * (east - west), south + random() * (north - south)];
    const ring = Array.from({ length: 9 }, (_, i) => [(2 * Math.PI * i) / 9, radius * (0.3 + 0.7 * random())]).map(
      ([angle, reach]) => [x + reach * Math.cos(angle), y + reach * Math.sin(angle)],
    );
    return { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
  });
}

function expectAgreement(found, expected, tolerance, path = 'plots') {
  if (expected === null) return expect(found, path).toBeNull();
  if (typeof expected === 'number')
    return expect(Math.abs((found ?? NaN) - expected), `${path}: ${found} and ${expected}`).toBeLessThan(
      tolerance * Math.max(0.01, expected),
    );
  for (const key of Object.keys(expected)) expectAgreement(found[key], expected[key], tolerance, `${path}.${key}`);
}

async function results(plots, layers, stats, options = {}) {
  const { features } = await check(
    plots.map((plot) => feature(plot)),
    { layers: { layers }, stats, to: '2025-12-31', ...options },
  );
  return features.map(({ properties }) => properties);
}

describe.skipIf(!hasShared)('on real data, as rasterio and shapely find it', () => {
  test('emissions from the biomass of Gabon', async () => {
    // No real loss map covers this strip, so the loss is synthetic, on a grid that does not line up with it.
    const place = { width: 240, height: 30, origin: [9.90003, 0.00002], cellSize: 0.00017 };
    const loss = save(
      'loss.tif',
      raster((x, y) => [0, 21, 0, 24, 19][((x >> 2) + 2 * (y >> 2)) % 5], place),
    );
    const biomass = data('biomass-gabon/00N_000E_t_aboveground_biomass_ha_2000_top_005deg.tif');
    const plots = scatter(12, [9.903, -0.003, 9.937, -0.002], 0.0018);
    const layers = [
      { id: 'forest', role: 'forest', source: raster(() => 1, place) },
      { id: 'loss', role: 'loss', source: loss, dates: { encoding: 'year', offset: 2000 } },
      { id: 'biomass', role: 'biomass', source: biomass, year: 2000 },
    ];
    const expected = peer('emissions', { plots, biomass, loss, years: [2021, 2024] });
    expect(Math.min(...expected.map((plot) => plot.luc_tco2e))).toBeGreaterThan(10);
    expectAgreement(await results(plots, layers, ['luc_emissions']), expected, 1e-6);
  });

  test.each([
    ['wistmans_wood_vom', [-3.9625, 50.576, -3.96, 50.579], 1e-6],
    // The two libraries shift the British datum by slightly different constants.
    ['fingle_woods_vom', [-3.782, 50.695, -3.779, 50.697], 2e-3],
  ])('canopy from the lidar of %s', async (name, box, tolerance) => {
    const [path, plots] = [data(`canopy-lidar-england/${name}.tif`), scatter(5, box, 0.0004)];
    const layers = [
      { id: 'lidar', role: 'canopy_height', source: path },
      { id: 'trees', role: 'forest', source: path, where: { gt: 5 } },
    ];
    const expected = peer('canopy', { plots, path });
    expect(Math.max(...expected.map((plot) => plot.canopy_heterogeneity))).toBeGreaterThan(0.2);
    expectAgreement(await results(plots, layers, ['biodiversity']), expected, tolerance);
  });

  test('connectivity of the Hansen tree cover', async () => {
    const [cover, loss] = ['treecover2000', 'lossyear'].map((name) =>
      data(`hansen-dominican/Hansen_GFC-2023-v1.11_${name}_20N_080W.tif`),
    );
    const layers = [
      {
        id: 'cover',
        role: 'forest',
        source: cover,
        where: { gt: 60 },
        unless: { source: loss, where: { between: [1, 20] } },
      },
      { id: 'loss', role: 'loss', source: loss, dates: { encoding: 'year', offset: 2000 } },
    ];
    const plots = scatter(10, [-71.73, 18.64, -71.7, 18.68], 0.001);
    const expected = peer('connectivity', { plots, cover, loss, radius: 1000 });
    expect(new Set(expected.map((plot) => plot.forest_connectivity)).size).toBe(10);
    expectAgreement(await results(plots, layers, ['biodiversity']), expected, 1e-9);
  });

  test('surface water and a protected area in Guyana', async () => {
    const [months, changes] = ['seasonality', 'transitions'].map((name) =>
      data(`gsw-guyana/${name}_60W_10Nv1_4_2021.tif`),
    );
    const protectedAreas = data('gsw-guyana/shell_beach_protected_area_41057_B.gpkg');
    // Much of the clip has no data. These plots lie on the coast, the second lot where some water was lost.
    const plots = [
      ...scatter(30, [-59.843, 8.35, -59.78, 8.36], 0.003),
      ...scatter(3, [-59.823, 8.3605, -59.822, 8.3615], 0.002),
    ];
    const reserves = readVectors(protectedAreas, '-lco', 'COORDINATE_PRECISION=14').features.map(
      ({ geometry }) => geometry,
    );
    const expected = peer('water', { plots, months, changes, reserves });
    for (const name of Object.keys(expected[0]))
      expect(
        expected.some((plot) => plot[name] > 0),
        name,
      ).toBe(true);
    const layers = [
      { id: 'months', role: 'water_seasonality', source: months },
      { id: 'changes', role: 'water_transitions', source: changes },
    ];
    expectAgreement(
      await results(plots, layers, ['water', 'biodiversity'], { protectedAreas, waterRadius: 20_000 }),
      expected,
      1e-4,
    );
  });

  async function expectExactCover(path, band, less, shed, commodity, where = { gt: 0 }) {
    const layers = [
      { id: 'crop', role: 'commodity', commodity, source: path, band, where },
      { id: 'forest', role: 'persistent_forest', source: path, band: less, where },
    ];
    const { features } = await supplySheds(feature(shed), {
      layers: { layers },
      commodityType: commodity,
      plotsOnly: true,
    });
    const found = peer('delineation', { path, band, less, shed, plots: features.map(({ geometry }) => geometry) });
    expect(found.cells).toBeGreaterThan(20);
    expect(found).toMatchObject({
      patches: features.length,
      invalid: 0,
      covered: expect.closeTo(found.cells, 3),
      different: expect.closeTo(0, 2),
    });
  }

  test.each([
    ['5', 30, 'cocoa'],
    ['8', 29, 'cocoa'],
    ['9', 30, 'cocoa'],
    ['12', 34, 'palm'],
  ])('plots cover exactly the chosen cells of Whisp’s plot %s, band %i', async (plot, band, commodity) => {
    const { features } = JSON.parse(readFileSync(shared(`cases/plots/whisp-${plot}.geojson`), 'utf8'));
    // A shed around the plot that takes in most of the clip, and reaches beyond it.
    const corner = firstPosition(features[0].geometry);
    const [shed] = scatter(1, [...corner, ...corner], 0.014);
    await expectExactCover(data(`whisp/plot_${plot.padStart(2, '0')}.tif`), band, 33, shed, commodity);
  });

  test('and of noise in UTM, which touches itself at every kind of corner', async () => {
    const random = seeded(3);
    const bands = [0.66, 0.1].map((share) => Uint8Array.from({ length: 120 * 120 }, () => +(random() < share)));
    const path = save(
      'noise.tif',
      raster(() => 0, { width: 120, bands, epsg: 32632, origin: [700_000, 5_000_000], cellSize: 10 }),
    );
    await expectExactCover(path, 1, 2, scatter(1, [11.551, 45.119, 11.551, 45.119], 0.012)[0], 'soy');
  });

  test('travel times in Porto Alegre', async () => {
    const roads = data('osm-porto-alegre/poa_osm.pbf');
    const lines = save('roads.geojson', JSON.stringify(readVectors(roads, 'lines')));
    const network = new RoadNetwork(await loadRoads(roads, {}));
    const nodeAt = ([lon, lat]) => `${lon.toFixed(7)} ${lat.toFixed(7)}`;
    const start = network.roads.ends(network.entrance([-51.19, -30.05], 2000).segment).slice(0, 2);
    const minutes = [3, 8, 15];
    const draw = async (file) =>
      (await supplySheds({ type: 'Point', coordinates: start }, { roads: file, travelTimes: minutes, shedsOnly: true }))
        .sheds;
    const sheds = await draw(roads);
    const expected = peer('travel', {
      lines,
      speeds: DEFAULT_SPEEDS,
      start,
      sheds: sheds.map(({ geometry }) => geometry),
    });

    const { seconds, reached } = await network.timesTo(network.entrance(start, 2000), 1e9);
    const found = new Map(reached.map((node) => [nodeAt(network.ways.xy.subarray(2 * node)), seconds[node]]));
    expect(found.size).toBe(expected.times.length);
    expect(found.size).toBeGreaterThan(30_000);
    const worst = expected.times.reduce(
      (most, [lon, lat, time]) => Math.max(most, Math.abs(found.get(nodeAt([lon, lat])) - time)),
      0,
    );
    expect(worst).toBeLessThan(0.01);

    expect(expected).toMatchObject({ valid: [true, true, true], nested: [true, true] });
    minutes.forEach((limit, size) => {
      const share = (test) => {
        const inside = expected.inside[size].filter((_, node) => test(expected.times[node][2] / 60));
        return inside.filter(Boolean).length / inside.length;
      };
      // Outlines follow cells of 25 m, and one cell may hold both a quick road and a slow one.
      expect(share((time) => time < limit)).toBeGreaterThan(0.995);
      expect(share((time) => time > limit + 1)).toBeLessThan(0.005);
    });
    (await draw(lines)).forEach(({ properties }, size) =>
      expect(properties.area / sheds[size].properties.area).toBeCloseTo(1, 2),
    );
  });
});
