import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cells, evalscript, LEFT, requestFor, saveRaster, toLonLat, TOP } from '../support/imagery.js';
import { COLLECTIONS, hubClient, place, RASTERS, STATISTICS, statisticsBatch } from '../support/sentinel-hub.js';
import { makeWorld, withTokens } from '../support/sentinel-hub-world.js';
import { client, form } from '../support/server.js';

const PROCESS = '/api/v1/process';
const VALUE = evalscript(['v'], 'return [s.v];');
const AS_JSON = { resx: 10, resy: 10, responses: [{ format: { type: 'application/json' } }] };

const world = await makeWorld(afterAll);
const { ann, bob, server } = world;
let type;
const picture = (more) => requestFor(VALUE, { type, bbox: cells(1, 2, 2, 1), output: AS_JSON, ...more });
const causeOf = ({ status, body }) => `${status} ${body.error.code} ${body.error.message}`;

async function accessToken(user, secret) {
  const headers = { authorization: `Basic ${Buffer.from(`${encodeURIComponent(user)}:${secret}`).toString('base64')}` };
  return client(server).send('POST', '/oauth/token', { body: 'grant_type=client_credentials', headers });
}

beforeAll(async () => {
  await world.start();
  type = await ann.collection('work', 'scene');
});
afterAll(() => server.close());

it('has each route on its page of the manual', async () => {
  const page = readFileSync(new URL('../../docs/sentinel-hub.md', import.meta.url), 'utf8');
  const paths = Object.entries((await ann.ok('GET', '/openapi.json')).paths)
    .filter(([, methods]) => Object.values(methods)[0].tags?.includes('Sentinel Hub'))
    .map(([path]) => path);
  expect(paths).toContain(PROCESS);
  expect(paths.filter((path) => !page.includes(`\`${path}\``))).toEqual([]);
});

describe('access', () => {
  it('gives tokens that end with their secret, and after an hour', async () => {
    const { id, token } = await withTokens(world.data, (tokens) => tokens.create('Đặng'));
    expect((await accessToken('ann', token)).status).toBe(401);
    const { access_token: access } = (await accessToken('Đặng', token)).body;
    expect(JSON.parse(atob(access.split('.')[1])).azp).toBe('Đặng');
    const dang = hubClient(server, access);
    const instance = await dang.ok('POST', '/ogc/instances', {});
    const wms = async () => (await client(server).get(`/ogc/wms/${instance.id}`)).status;
    expect(await wms()).toBe(400);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_601_000 });
    expect((await dang.call('GET', COLLECTIONS).finally(() => vi.useRealTimers())).status).toBe(401);
    const [header, , signature] = access.split('.');
    const annsClaims = (await accessToken('ann', world.tokens.ann)).body.access_token.split('.')[1];
    expect((await hubClient(server, [header, annsClaims, signature].join('.')).call('GET', COLLECTIONS)).status).toBe(
      401,
    );

    await withTokens(world.data, (tokens) => tokens.revoke(id));
    expect(causeOf(await dang.call('GET', COLLECTIONS))).toMatch(/^401 COMMON_UNAUTHORIZED/);
    expect(await wms()).toBe(401);
  });

  it("shows and changes nothing of another user's, on any route", async () => {
    const collection = type.slice('byoc-'.length);
    const [tile] = (await ann.ok('GET', `${COLLECTIONS}/${collection}/tiles`)).data;
    const output = { type: 'raster', delivery: place('own') };
    const ids = {
      [COLLECTIONS]: collection,
      [STATISTICS]: (await ann.batch(STATISTICS, statisticsBatch(type, VALUE, place('work/a.gpkg'), place('own')))).id,
      [RASTERS]: (
        await ann.batch(RASTERS, {
          processRequest: picture(),
          input: { type: 'tiling-grid', id: 1, resolution: 10 },
          output,
        })
      ).id,
      '/api/v1/catalog/1.0.0/collections': type,
      '/ogc/instances': (await ann.ok('POST', '/ogc/instances', {})).id,
    };
    const { paths } = await ann.ok('GET', '/openapi.json');
    const owned = Object.entries(paths).filter(
      ([path]) => path.includes('{id}') && /^\/(api|ogc)\/(?!.*tilinggrids)/.test(path),
    );
    expect(owned.length).toBeGreaterThan(15);
    for (const [pattern, methods] of owned) {
      const path = pattern.replace('{id}', ids[pattern.split('/{id}')[0]]).replace(/\{(tile|item)\}/, tile.id);
      if (methods.get) expect([path, (await ann.call('GET', path)).status]).toEqual([path, 200]);
      for (const method of Object.keys(methods)) {
        const reply = await bob.call(method.toUpperCase(), path, method === 'get' ? undefined : {});
        expect([method, path, reply.status]).toEqual([method, path, 404]);
      }
    }
    for (const base of Object.keys(ids)) expect(Object.values(await bob.ok('GET', base))[0]).toEqual([]);
    expect(causeOf(await bob.call('POST', PROCESS, picture()))).toMatch(/^400 .*there is no collection/);
    expect((await bob.call('POST', '/api/v1/catalog/1.0.0/search', { collections: [type] })).status).toBe(400);
  });

  it("keeps each user's own buckets apart, and tiles inside their bucket", async () => {
    saveRaster(join(world.data, 'buckets/ann/own/scene/v.tif'), 1);
    await ann.collection('own', 'scene');
    await expect(bob.collection('own', 'scene')).rejects.toThrow('s3://own/scene: does not exist');
    await expect(bob.collection('own', '../../ann/own/scene')).rejects.toThrow(/^400.*no part that is empty/);
    await expect(bob.collection('..', 'ann/own/scene')).rejects.toThrow(/^400.*s3Bucket/);
    symlinkSync(join(world.data, 'buckets/ann'), join(world.work, 'link'));
    await expect(bob.collection('work', 'link/own/scene/v.tif')).rejects.toThrow('leads out of the bucket');
  });
});

describe('process', () => {
  it('takes a form, and answers in the form that Accept asks for', async () => {
    const { evalscript: script, ...request } = picture();
    const reply = await ann.send('POST', PROCESS, {
      body: form({ request: JSON.stringify(request), evalscript: script }),
    });
    expect(reply.body.bands).toEqual([[202, 203]]);
    const accept = (accept) => ann.call('POST', PROCESS, picture(), { accept });
    expect(String((await accept('image/tiff')).bytes.subarray(0, 2))).toBe('II');
    expect((await accept('multipart/mixed')).body).toMatch(
      /filename="default.json"\r\n\r\n\{.*\[\[202,203\]\]\}\r\n--.*--\r\n$/,
    );
  });

  it('renders a period without a scene, and says so', async () => {
    const reply = await ann.call(
      'POST',
      PROCESS,
      picture({ dataFilter: { timeRange: { from: '2001-01-01', to: '2001-02-01' } } }),
    );
    expect(reply.body.bands).toEqual([[0, 0]]);
    expect(reply.headers.get('x-plotproof-warning')).toContain('has no scene');
  });

  it('refuses with the cause, and never quotes a body that is not JSON', async () => {
    const refusal = async (body) => causeOf(await ann.call('POST', PROCESS, body));
    expect(await refusal({ ...picture(), evalscript: evalscript(['B04'], 'return [1];') })).toMatch(
      /^400 .*B04.*\bv\b/,
    );
    expect(await refusal(picture({ output: { width: 3000, height: 1 } }))).toMatch(
      /^400 COMMON_BAD_PAYLOAD .*limit of 2500/,
    );
    expect(await refusal({ ...picture(), ouput: {} })).toContain('ouput');
    const cut = await ann.send('POST', STATISTICS, { body: '{"secretAccessKey": hush}' });
    const latin = await ann.send('POST', COLLECTIONS, { body: Buffer.from('{"name": "Côte"}', 'latin1') });
    expect(causeOf(latin)).toContain('not in UTF-8');
    expect(causeOf(cut)).toBe('400 COMMON_BAD_PAYLOAD the request is not JSON');
    expect(causeOf(await ann.call('GET', '/api/v1/async/process'))).toMatch(/^404 COMMON_NOT_FOUND/);
  });

  it('serves WMS with the axes in the order of each version', async () => {
    const layers = [{ id: 'V', evalscript: VALUE, data: [{ type }] }];
    const { id } = await ann.ok('POST', '/ogc/instances', { layers });
    const [[west, south], [east, north]] = [toLonLat([LEFT + 32, TOP - 18]), toLonLat([LEFT + 38, TOP - 12])];
    const map = { request: 'GetMap', layers: 'V', width: 1, height: 1, format: 'application/json' };
    for (const place of [
      { crs: 'EPSG:4326', bbox: [south, west, north, east] },
      { crs: 'CRS:84', bbox: [west, south, east, north] },
      { version: '1.1.1', srs: 'EPSG:4326', bbox: [west, south, east, north] },
    ]) {
      expect((await client(server).get(`/ogc/wms/${id}`, { ...map, ...place })).body.bands).toEqual([[104]]);
    }
    const all = {
      REQUEST: 'GetFeature',
      BBOX: '-90,180,90,-180',
      SRSNAME: 'EPSG:4326',
      TYPENAMES: type.replace('byoc', 'DSS10'),
    };
    expect((await client(server).get(`/ogc/wfs/${id}`, all)).body.features).toMatchObject([
      { properties: { date: '2024-03-01', time: '10:00:00' } },
    ]);
  });
});

it('lets one of two first tiles set the bands, and refuses a path twice', async () => {
  saveRaster(join(world.work, 'bytes/v.tif'), 1, { Type: Uint8Array });
  const tiles = `${COLLECTIONS}/${(await ann.collection('work')).slice('byoc-'.length)}/tiles`;
  const replies = await Promise.all(['scene', 'bytes'].map((path) => ann.ok('POST', tiles, { path })));
  const [failed, ingested] = replies.map(({ data }) => data).sort((a, b) => a.status.localeCompare(b.status));
  expect(failed.additionalData.failedIngestionCause).toContain('bits to a sample');
  expect(ingested.status).toBe('INGESTED');
  expect(causeOf(await ann.call('POST', tiles, { path: ingested.path }))).toMatch(/^409/);
});

describe('limits', () => {
  const large = () =>
    picture({ output: { width: 1024, height: 768, responses: [{ format: { type: 'image/tiff' } }] } });

  it('counts requests for each user, and gives the wait in milliseconds', async () => {
    await world.start({ rateLimit: 2 });
    await Promise.all([ann.ok('GET', COLLECTIONS), ann.ok('GET', COLLECTIONS)]);
    const reply = await ann.call('GET', COLLECTIONS);
    expect(causeOf(reply)).toMatch(/^429 RATE_LIMIT_EXCEEDED/);
    expect(reply.headers.get('retry-after')).toMatch(/^[1-3]\d{4}$/);
    await bob.ok('GET', COLLECTIONS);
  });

  it('serves a request that is larger than the bucket, and then waits for the debt', async () => {
    await world.start({ unitLimit: 1 });
    expect((await ann.call('POST', PROCESS, large())).headers.get('x-processingunits-spent')).toBe('2');
    expect((await ann.call('POST', PROCESS, picture())).status).toBe(429);
  });

  it("remembers the month's units over a restart", async () => {
    await world.start({ monthlyUnits: 2 });
    expect(causeOf(await ann.call('POST', PROCESS, picture()))).toMatch(/^403 .*no processing units are left/);
  });
});

it('keeps a given secret key out of the data folder, and says when it is not the same', async () => {
  const other = await makeWorld(onTestFinished);
  await other.start({ secretKey: 'a'.repeat(32) });
  onTestFinished(() => other.server.close());
  const request = picture({ type: await other.ann.collection('work', 'scene') });
  expect(existsSync(join(other.data, 'secret.key'))).toBe(false);
  await other.start({ secretKey: 'b'.repeat(32) });
  expect(causeOf(await other.ann.call('POST', PROCESS, request))).toContain('secret key has changed');
});
