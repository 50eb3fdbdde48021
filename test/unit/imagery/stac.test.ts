import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { process, searchScenes } from '../../../src/imagery/public.js';
import { scratchFolder } from '../../support/cli.js';
import { serveFolder } from '../../support/file-server.js';
import { evalscript, requestFor, saveItems, saveJson, saveRaster, saveScene } from '../../support/imagery.js';

const folder = scratchFolder(afterAll);
const items = [1, 2, 3, 4, 5].map((day) => ({
  ...saveScene(
    folder,
    `day${day}`,
    `2024-03-0${day}T10:00:00Z`,
    { red: 100 * day },
    { properties: { 'eo:cloud_cover': 15 * day } },
  ),
  collection: 'sentinel-2-l2a',
}));
const ids = (scenes) => scenes.map(({ id }) => id).join();
const firstValue = async (collection, input, options) =>
  (await process(requestFor(evalscript([input], `return [s.${input.bands[0]}];`), options), { collection })).outputs
    .default.bands[0][0];

/** A STAC API that gives two items a page and ignores every filter. */
async function serveApi({ method = 'POST', conformsTo = [], collections = ['sentinel-2-l2a'], stuck = false } = {}) {
  const searches = [];
  async function answer(request, url) {
    if (url.pathname === '/v1') {
      const links = [
        { rel: 'search', href: `${server.url}/search`, method },
        { rel: 'data', href: 'collections' },
      ];
      return { type: 'Catalog', conformsTo, links };
    }
    if (url.pathname === '/collections') return { collections: collections.map((id) => ({ id })) };
    if (url.pathname === '/collections/sentinel-2-l2a') {
      return {
        type: 'Collection',
        id: 'sentinel-2-l2a',
        links: [
          { rel: 'items', href: 'x/items' },
          { rel: 'root', href: '/v1' },
        ],
      };
    }
    if (url.pathname !== '/search') return undefined;
    const terms = request.method === 'POST' ? JSON.parse(await text(request)) : Object.fromEntries(url.searchParams);
    searches.push(terms);
    const start = Number(terms.start ?? 0);
    const next = { rel: 'next', href: '/search', method, merge: true, body: { start: stuck ? 2 : start + 2 } };
    if (method === 'GET') next.href += `?start=${start + 2}`;
    return { type: 'FeatureCollection', features: items.slice(start, start + 2), links: start < 4 ? [next] : [] };
  }
  const server = await serveFolder(folder, {
    async intercept(request, response) {
      const json = await answer(request, new URL(request.url, server.url));
      return json && response.end(JSON.stringify(json));
    },
  });
  onTestFinished(server.close);
  return { url: server.url, searches };
}

describe('an API', () => {
  test.each(['POST', 'GET'])('is paged by %s, and its answers are filtered again', async (method) => {
    const { url, searches } = await serveApi({
      method,
      conformsTo: ['https://api.stacspec.org/v1.0.0/item-search#query'],
    });
    const search = { bbox: [-3.0001, 6.3, -2.99, 6.4], from: '2024-03-02', maxCloudCoverage: 60 };
    expect(ids(await searchScenes(`${url}/v1`, search))).toBe('day4,day3,day2');
    const terms = searches[1];
    expect([terms.bbox, terms.collections, terms.datetime].join(' ')).toBe(
      '-3.5,6,-2.5,6.5 sentinel-2-l2a 2024-03-02T00:00:00Z/..',
    );
    expect(method === 'GET' ? JSON.parse(terms.query) : terms.query).toEqual({ 'eo:cloud_cover': { lte: 60 } });
    expect(searches).toHaveLength(4);
    if (method === 'POST') expect(searches[3]).toEqual({ ...terms, start: 4 });
  });

  test('gets the cloud limit as CQL2 if that is what it takes', async () => {
    const { url, searches } = await serveApi({ conformsTo: ['http://www.opengis.net/spec/cql2/1.0/conf/cql2-json'] });
    expect(ids(await searchScenes(`${url}/v1`, { maxCloudCoverage: 20 }))).toBe('day1');
    expect(searches[1].filter).toEqual({ op: '<=', args: [{ property: 'eo:cloud_cover' }, 20] });
  });

  test('is found from a collection or its search URL, and its rasters are read', async () => {
    const { url } = await serveApi();
    expect(await firstValue(`${url}/collections/sentinel-2-l2a`, { bands: ['B04'], units: 'DN' })).toBe(500);
    expect(await searchScenes(`${(await serveApi({ method: 'GET' })).url}/search`)).toHaveLength(5);
  });

  test('the preset asks Earth Search for Sentinel-2 L2A', async () => {
    const { url, searches } = await serveApi();
    const asked = [];
    const toLoopback = (address, init) => {
      asked.push(address);
      return fetch(url + new URL(address).pathname, init);
    };
    expect(await searchScenes('earth-search', {}, { fetch: toLoopback })).toHaveLength(5);
    expect([asked[0], searches[1].collections]).toEqual([
      'https://earth-search.aws.element84.com/v1',
      ['sentinel-2-l2a'],
    ]);
  });

  test('several collections, a page that repeats and a wrong address are refused with the cause', async () => {
    const { url } = await serveApi({ collections: ['one', 'two'], stuck: true });
    await expect(searchScenes(`${url}/v1`)).rejects.toThrow(/several collections \(one, two\)/);
    await expect(searchScenes({ stac: `${url}/v1`, collection: 'one' })).rejects.toThrow(/has already given/);
    await expect(searchScenes(`${url}/v2?key=secret`)).rejects.toThrow(/\/v2: HTTP 404$/);
    await expect(searchScenes(`${url}/day1_red.tif`)).rejects.toThrow(/is not JSON/);
    saveItems(folder, 'local.json', [{ ...items[0], assets: { red: { href: `file://${folder}/day1_red.tif` } } }]);
    await expect(searchScenes(`${url}/local.json`)).rejects.toThrow(/names a local file/);
  });
});

describe('a static catalogue', () => {
  test('is followed through children and items, once each', async () => {
    const link = (rel, href) => ({ rel, href });
    const root = saveJson(join(folder, 'catalog.json'), {
      type: 'Catalog',
      links: [link('child', './sub/collection.json')],
    });
    const links = [link('item', 'item.json'), link('item', './item.json'), link('child', '../catalog.json')];
    saveJson(join(folder, 'sub/collection.json'), { type: 'Collection', links });
    saveJson(join(folder, 'sub/item.json'), { ...items[1], assets: { B04_10m: { href: '../day2_red.tif' } } });
    expect(ids(await searchScenes(root))).toBe('day2');
    expect(await firstValue(root, { bands: ['B04'] })).toBeCloseTo(0.02, 7);
  });

  test('that is a saved page of a search is read alone, with a warning', async () => {
    const { url, searches } = await serveApi();
    const page = { type: 'FeatureCollection', features: [items[0]], links: [{ rel: 'next', href: `${url}/search` }] };
    const warnings = [];
    const scenes = await searchScenes(
      saveJson(join(folder, 'page.json'), page),
      {},
      { onWarning: (text) => warnings.push(text) },
    );
    expect([ids(scenes), searches, warnings]).toEqual(['day1', [], [expect.stringMatching(/one saved page/)]]);
  });

  test('names the bands of an asset that has several, and finds an item across 180°', async () => {
    const href = saveRaster(join(folder, 'stack.tif'), [7, 9]);
    const bands = [
      { name: 'b1', 'eo:common_name': 'red' },
      { name: 'b2', 'raster:scale': 2, 'raster:offset': 1 },
    ];
    const item = {
      ...items[0],
      collection: 'own',
      properties: { datetime: '2024-01-01T00:00:00Z' },
      assets: { data: { href, bands } },
    };
    expect([await firstValue(item, { bands: ['red'] }), await firstValue(item, { bands: ['b2'] })]).toEqual([7, 19]);
    const across = { ...item, bbox: [179.5, 0, -179.5, 1] };
    expect(await searchScenes(across, { bbox: [-179.9, 0.2, -179.8, 0.3] })).toHaveLength(1);
    expect(await searchScenes(across, { bbox: [10, 0.2, 11, 0.3] })).toHaveLength(0);
    await expect(searchScenes({ ...item, properties: {} })).rejects.toThrow(/item day1 has no valid datetime/);
  });
});

describe("Sentinel-2's offset", () => {
  const stated = { 'raster:bands': [{ scale: 0.0001, offset: -0.1, nodata: 0 }] };
  const flag = (applied) => ({ 'earthsearch:boa_offset_applied': applied, 's2:processing_baseline': '05.00' });
  const scene = (name, red, properties, asset) =>
    saveItems(folder, `${name}.json`, [
      saveScene(folder, name, '2024-03-01T10:00:00Z', { red, nir: 4000 }, { properties, asset }),
    ]);

  test.each([
    ['stated', 1300, {}, stated, 3000],
    ['stated as text', 1300, {}, { 'raster:bands': [{ scale: '0.0001', offset: '-0.1' }] }, 3000],
    ['only told by the baseline', 1300, { 's2:processing_baseline': '04.00' }, {}, 3000],
    ['absent in an old baseline', 1300, { 's2:processing_baseline': '02.14' }, {}, 4000],
    ['stated but already applied', 1300, flag(true), stated, 4000],
    ['rightly flagged as not applied', 1300, flag(false), stated, 3000],
    ['wrongly flagged as not applied', 300, flag(false), stated, 4000],
  ])('%s', async (name, red, properties, asset, nir) => {
    const collection = scene(name, red, properties, asset);
    expect(await firstValue(collection, { bands: ['B08'] })).toBeCloseTo(nir / 10_000, 7);
    expect(await firstValue(collection, { bands: ['B08'], units: 'dn' })).toBe(nir);
  });

  test('harmonized values are never negative, and can be turned off', async () => {
    const collection = scene('dark', 990, {}, stated);
    const raw = { processing: { harmonizeValues: false } };
    expect(await firstValue(collection, { bands: ['B04'] })).toBe(0);
    expect(await firstValue(collection, { bands: ['B04'] }, raw)).toBeCloseTo(-0.001, 7);
    expect(await firstValue(collection, { bands: ['B04'], units: 'DN' }, raw)).toBe(990);
  });
});
