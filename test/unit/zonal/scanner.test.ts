// Large GeoJSON files are read in the workers. Whatever the file, the result must be the general reader's.
import { expect, test } from 'vitest';
import { zonal } from '../../../src/index.js';
import { batchesOf } from '../../../src/plots/batch/batches.js';
import { ScannedPlot } from '../../../src/plots/batch/lazy-geometry.js';
import { withEngine } from '../../../src/zonal/engine.js';
import { at, polygon, ring, seeded, star } from '../../support/shapes.js';
import { raster } from '../../support/tiff.js';

const random = seeded(3);
const features = Array.from({ length: 2600 }, (_, i) => {
  const corners = ring(star(random, [20 * random(), 20 * random()], 2, 40)).map((point) =>
    point.map((value) => +value.toFixed(9)),
  );
  return { type: 'Feature', properties: { plotid: `0${i}`, name: `Côte "${i}" }],{` }, geometry: polygon(corners) };
});
const collection = (list, members = {}) => JSON.stringify({ type: 'FeatureCollection', ...members, features: list });
const replaced = (index, feature) => features.with(index, feature);
const withGeometry = (index, geometry) => replaced(index, { ...features[index], geometry });

async function read(text, options = {}) {
  const bytes = typeof text === 'string' ? new TextEncoder().encode(text) : text;
  return withEngine({}, async (engine) => {
    const found = { scanned: 0, plots: [], areas: [], errors: [] };
    for await (const { plots, areas, errors } of batchesOf(engine, bytes, options)) {
      found.scanned += plots.filter((plot) => plot instanceof ScannedPlot).length;
      found.plots.push(
        ...plots.map(({ plotid, properties, geometry, declaredArea }) =>
          JSON.stringify([plotid, properties, geometry, declaredArea]),
        ),
      );
      found.areas.push(...areas.map((area, i) => (errors.has(i) ? 0 : area)));
      found.errors.push(...[...errors].sort(([a], [b]) => a - b));
    }
    return found;
  }).catch((error) => ({ scanned: 0, refusal: error.message }));
}

/** Any mapping turns the scanner off. */
const readSlowly = (text) => read(text, { mapping: {} });

const odd = [
  null,
  { type: 'Point', coordinates: at(3, 3) },
  polygon(ring([[0, 0], [2, 2], [2, 0], [0, 2]])), // prettier-ignore
  polygon([at(0, 0), at(0, 2), at(2, 2)]),
  polygon([[1e-7, 0], [0, 1e-3], [1e-3, 1e-3], [1e-7, 0]]), // prettier-ignore
  polygon([[5, 100], [6, 100], [6, 101], [5, 100]]), // prettier-ignore
  { coordinates: [[ring([[0, 0], [0, 2], [2, 2]]).map((point) => [...point, 120.5])]], type: 'MultiPolygon' }, // prettier-ignore
];

test.each([
  ['compact', () => collection(features), 2600],
  [
    'indented, with a byte-order mark',
    () => `\ufeff${JSON.stringify(JSON.parse(collection(features.slice(0, 900))), null, 2).replaceAll('\n', '\r\n')}`,
    900,
  ],
  ['one feature a line', () => `${features.map((feature) => JSON.stringify(feature)).join('\n')}\n`, 2600],
  [
    'with ids, boxes and a CRS84 member',
    () =>
      collection(
        features.map(({ geometry }, id) => ({ geometry, bbox: [0, 0, 1, 1], id, type: 'Feature' })),
        { crs: { type: 'name', properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } } },
      ),
    2600,
  ],
  [
    'with odd geometries',
    () =>
      collection(
        features.map((feature, i) =>
          i % 300 === 9 && i < 2000 ? { ...feature, geometry: odd[(i - 9) / 300] } : feature,
        ),
      ),
    2595,
  ],
  [
    'with features inside properties',
    () =>
      collection(
        features.map((feature) => ({ ...feature, properties: { near: Array(20).fill({ type: 'Feature' }) } })),
      ),
    undefined,
  ],
  ['with a broken feature late on', () => collection(features).replace('"plotid":"02500"', '"plotid":02500x'), 'some'],
  [
    'with a crs on one feature',
    () => collection(replaced(2500, { ...features[1], crs: { type: 'name', properties: { name: 'EPSG:3857' } } })),
    'some',
  ],
  [
    'with a crs at its end',
    () => `${collection(features).slice(0, -1)},"crs":{"type":"name","properties":{"name":"EPSG:3857"}}}`,
    0,
  ],
  ['in Windows-1252', () => Buffer.from(collection(withGeometry(1, null)), 'latin1'), 0],
  ['cut short', () => collection(features).slice(0, -500), 0],
])('a file %s', async (_, make, scanned) => {
  const text = make();
  expect(text.length).toBeGreaterThan(2.2e6);
  const [fast, slow] = [await read(text), await readSlowly(text)];
  expect({ ...fast, scanned: 0 }).toEqual(slow);
  if (scanned === 'some') expect(fast.scanned).toSatisfy((count) => count > 0 && count < 2600);
  else if (scanned !== undefined) expect(fast.scanned).toBe(scanned);
});

test('seeded damage is read as the general reader reads it', async () => {
  const text = collection(features.slice(0, 460));
  for (let round = 0; round < 25; round++) {
    const place = Math.floor(random() * text.length);
    const damaged =
      text.slice(0, place) +
      ['', '"', ']', '}', '[', ',', '-', '.', 'e', '\\', '0'][round % 11] +
      text.slice(place + (round % 3));
    expect({ ...(await read(damaged)), scanned: 0 }, damaged.slice(place - 30, place + 30)).toEqual(
      await readSlowly(damaged),
    );
  }
});

test('a feature whose geometry is still text behaves as plain data', async () => {
  const bytes = new TextEncoder().encode(collection(features.slice(0, 500)));
  const [feature] = (
    await zonal(
      bytes,
      raster(Uint8Array, 1, 1, () => 1),
    )
  ).features;
  for (const copy of [JSON.parse(JSON.stringify(feature)), structuredClone(feature), { ...feature }]) {
    expect(copy).toEqual({ type: 'Feature', properties: feature.properties, geometry: features[0].geometry });
  }
  feature.geometry = null;
  expect(feature.geometry).toBeNull();
});
