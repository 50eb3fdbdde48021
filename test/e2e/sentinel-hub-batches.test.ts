import { existsSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cells, EPSG, evalscript, LEFT, polygonOf, TOP } from '../support/imagery.js';
import { COLLECTIONS, place, RASTERS, STATISTICS, statisticsBatch } from '../support/sentinel-hub.js';
import { filesIn, makeWorld } from '../support/sentinel-hub-world.js';
import { receiver, serveArguments, startCommand, until } from '../support/server.js';

const world = await makeWorld(afterAll);
const { ann, work, server } = world;
let type;

const field = (column, row, more) => ({ geometry: polygonOf(cells(column, row, 2, 2)), resolution: 10, ...more });
const named = (...identifiers) => identifiers.map((identifier, i) => field(2 * i, 0, { identifier }));
const fields = (count) =>
  Array.from({ length: count }, (_, i) => field(i % 60, Math.floor(i / 60), { identifier: `f${i}` }));
const OUTPUTS = {
  output: [
    { id: 'v', bands: 1 },
    { id: 'dataMask', bands: 1 },
  ],
};
const mean = (before = '') =>
  evalscript(['v', 'dataMask'], `${before} return { v: [s.v], dataMask: [s.dataMask] };`, OUTPUTS);

function statistics(features, { script = mean(), url = 'work/out', of = type, bounds } = {}) {
  const body = statisticsBatch(of, script, place(`work/${features}`), place(url));
  return ann.batch(STATISTICS, { ...body, input: { ...body.input, bounds } });
}

function rasters(features, { url = 'work/out', script = evalscript(['v'], 'return [s.v];'), ...output } = {}) {
  return ann.batch(RASTERS, {
    processRequest: { input: { data: [{ type }] }, evalscript: script },
    input: { type: 'geopackage', features: place(`work/${features}`) },
    output: { type: 'raster', delivery: place(url), ...output },
  });
}

function execution({ id }, folder = `out/${id}`) {
  const database = new Sqlite(join(work, folder, `execution-${id}.sqlite`), { readonly: true });
  const rows = database.prepare('SELECT * FROM features').all();
  database.close();
  return rows;
}

/** A batch's results, without the files that have its id in their name. */
const results = ({ id }) =>
  Object.fromEntries(Object.entries(filesIn(join(work, 'out', id))).filter(([path]) => !path.includes(id)));
const json = (batch, name) => JSON.parse(results(batch)[name]);

beforeAll(async () => {
  await world.start();
  type = await ann.collection('work', 'scene');
  await world.saveFeatures('three.gpkg', named('a', 'b', 'c'));
  await world.saveFeatures('many.gpkg', fields(120));
});
afterAll(() => server.close());

describe('bad input', () => {
  it('is refused at once where it can be', async () => {
    await expect(statistics('three.gpkg', { of: 'sentinel-2-l2a' })).rejects.toThrow(/^400.*there is no collection/);
    await expect(statistics('three.gpkg', { url: 'work/out/../..' })).rejects.toThrow(/^400.*no part that is empty/);
    await expect(rasters('three.gpkg', { url: 'work/<tile>.tif' })).rejects.toThrow(
      /^400.*has <tile>; its placeholders/,
    );
    await expect(rasters('three.gpkg', { url: 'work/<outputId>.tif' })).rejects.toThrow(
      /^400.*needs <tileId> or <tileName>/,
    );
    await expect(rasters('three.gpkg', { createCollection: true })).rejects.toThrow(/^400.*need cogOutput/);
  });

  it('fails the analysis with the cause, at 100%', async () => {
    await world.saveFeatures('twice.gpkg', named('a'), named('a'));
    await world.saveFeatures('unnamed.gpkg', named('a', null));
    await world.saveFeatures('huge.gpkg', [field(0, 0, { width: 3501, height: 1 })]);
    writeFileSync(join(work, 'text.gpkg'), 'id,wkt');
    writeFileSync(join(work, 'cut.gpkg'), filesIn(work)['many.gpkg'].subarray(0, 20_000));
    const clash = evalscript(['v'], 'return {};', {
      output: [
        { id: 'r', bands: 2 },
        { id: 'r2', bands: 1 },
      ],
    });
    const cases = [
      [statistics('absent.gpkg'), 's3://work/absent.gpkg: does not exist'],
      [statistics('text.gpkg'), 'is not a GeoPackage'],
      [statistics('cut.gpkg'), 's3://work/cut.gpkg: is cut short or damaged'],
      [statistics('three.gpkg', { script: 'function setup( {' }), 'evalscript, line 1'],
      [statistics('three.gpkg', { script: mean('missing();') }), 'missing'],
      [statistics('three.gpkg', { bounds: { bbox: [0, 0, 1, 1] } }), 'no feature meets the bounds'],
      [statistics('twice.gpkg'), 'the id 1 or the identifier "a" is not unique'],
      [rasters('twice.gpkg'), 'is not unique'],
      [rasters('unnamed.gpkg'), 'feature 2 has no identifier'],
      [rasters('huge.gpkg'), '3501 × 1 pixels; expected 1 to 3500'],
      [rasters('three.gpkg', { script: clash, url: 'work/one/<tileId>.tif' }), 'needs <outputId>'],
      [rasters('three.gpkg', { script: clash, cogOutput: true, createCollection: true }), 'would be named r2'],
    ];
    for (const [batch, cause] of cases) {
      expect(await (await batch).run()).toMatchObject({
        status: 'FAILED',
        completionPercentage: 100,
        error: expect.stringContaining(cause),
      });
    }
  });

  it('marks a feature that fails FATAL, and finishes the rest', async () => {
    const point = { geometry: { type: 'Point', coordinates: [LEFT, TOP] }, identifier: 'point' };
    await world.saveFeatures('mixed.gpkg', [...named('thrown', 'good'), point, field(200, 0, { identifier: 'away' })]);
    const batch = await statistics('mixed.gpkg', { script: mean("if (s.v === 1) throw new Error('not here');") });
    expect(await batch.run()).toMatchObject({ status: 'DONE', featureCount: 4, fatalFeatureCount: 2 });
    expect(execution(batch)).toEqual([
      { id: 1, name: 'thrown', status: 'FATAL', error: expect.stringContaining('not here'), delivered: 0 },
      { id: 2, name: 'good', status: 'DONE', error: null, delivered: 1 },
      { id: 3, name: 'point', status: 'FATAL', error: expect.stringContaining('not a polygon'), delivered: 0 },
      { id: 4, name: 'away', status: 'DONE', error: 'No data', delivered: 1 },
    ]);
    expect(json(batch, '1.json')).toMatchObject({ identifier: 'thrown', error: { type: 'BAD_REQUEST' } });
    expect(json(batch, '2.json').response.data[0].outputs.v.bands.B0.stats.mean).toBe(53.5);
  });

  it('does not take a file that has gone for a place without data', async () => {
    const batch = await rasters('three.gpkg');
    renameSync(join(work, 'scene'), join(work, 'gone'));
    const state = await batch.run().finally(() => renameSync(join(work, 'gone'), join(work, 'scene')));
    expect(state).toMatchObject({
      status: 'FAILED',
      completionPercentage: 100,
      error: expect.stringMatching(/every feature.*v\.tif: does not exist/),
    });
  });

  it('keeps every identifier inside the output folder', async () => {
    await world.saveFeatures('odd.gpkg', named('..', '../../up', '/root', 'a\\b', 'a/b', 'a%2Fb', '<format>', '$&'));
    const batch = await rasters('odd.gpkg');
    await batch.run();
    const folders = ['$&', '%2E.%2F..%2Fup', '%2E.', '%2Froot', '<format>', 'a%252Fb', 'a%2Fb', 'a%5Cb'];
    expect(Object.keys(results(batch))).toEqual(folders.map((folder) => join(folder, 'default.tif')));
  });
});

describe('inputs and outputs', () => {
  it('takes ids from several tables, and only features that meet the bounds, whole', async () => {
    await world.saveFeatures(
      'tables.gpkg',
      [field(0, 0, { id: 70 }), field(30, 0, { id: 71 })],
      [field(2, 2, { id: 5 })],
    );
    const bounds = { bbox: cells(1, 1, 2, 2), properties: { crs: `EPSG:${EPSG}` } };
    const batch = await statistics('tables.gpkg', { bounds });
    await batch.run();
    expect(Object.keys(results(batch))).toEqual(['5.json', '70.json']);
    expect(json(batch, '5.json')).toMatchObject({ id: 5, identifier: '5', response: { geometryPixelCount: 4 } });
  });

  it('reads a referenced script once, as Windows saved it', async () => {
    writeFileSync(join(work, 'script.js'), `\ufeff${mean().replaceAll('\n', '\r\n')}`, 'utf16le');
    const body = statisticsBatch(type, undefined, place('work/three.gpkg'), place('work/named/<IDENTIFIER>.json'));
    const batch = await ann.batch(STATISTICS, { ...body, evalscriptReference: place('work/script.js') });
    await batch.act('analyse');
    await batch.rests();
    expect(execution(batch, 'named').map(({ status }) => status)).toEqual(['PENDING', 'PENDING', 'PENDING']);
    rmSync(join(work, 'script.js'));
    await batch.run();
    expect(readdirSync(join(work, 'named')).slice(0, 3)).toEqual(['a.json', 'b.json', 'c.json']);
  });

  it('fails on files that exist, unless it may skip or overwrite them', async () => {
    const url = 'work/fixed/<tileName>.<format>';
    const old = () => ['a', 'b', 'c'].filter((name) => String(filesIn(join(work, 'fixed'))[`${name}.tif`]) === 'old');
    const batch = await rasters('three.gpkg', { url });
    writeFileSync(join(work, 'fixed/b.tif'), 'old');
    expect((await batch.run()).error).toContain('fixed/b.tif exists already');
    expect(existsSync(join(work, 'fixed/a.tif'))).toBe(false);
    await (await rasters('three.gpkg', { url, skipExisting: true })).run();
    expect([old(), existsSync(join(work, 'fixed/a.tif'))]).toEqual([['b'], true]);
    await (await rasters('three.gpkg', { url, overwrite: true })).run();
    expect(old()).toEqual([]);
  });

  it('ingests into a collection that has the same bands, and into no other', async () => {
    const script = (sampleType) => evalscript(['v'], 'return [s.v];', { output: { id: 'v', bands: 1, sampleType } });
    const collectionId = (await ann.collection('work', 'scene')).slice('byoc-'.length);
    const into = async (sampleType) =>
      (await rasters('three.gpkg', { script: script(sampleType), cogOutput: true, collectionId })).run();
    expect((await into('FLOAT32')).error).toContain('band v needs band 1 of an output "v" of UINT16');
    await into('UINT16');
    expect((await ann.ok('GET', `${COLLECTIONS}/${collectionId}/tiles`)).data.map(({ status }) => status)).toEqual(
      Array(4).fill('INGESTED'),
    );
  });
});

describe('states', () => {
  it('refuses what the status forbids, and a start before the delay', async () => {
    await world.start({ restartDelay: 60 });
    const batch = await statistics('three.gpkg');
    expect((await batch.act('stop')).body.error.message).toBe('the batch is CREATED, which does not allow STOP');
    await batch.act('analyse');
    await batch.act('stop');
    expect(await batch.rests()).toMatchObject({
      status: 'STOPPED',
      stoppedStatusReason: 'USER_ACTION',
      userAction: 'STOP',
      featureCount: 3,
    });
    expect((await batch.act('start')).body.error.message).toContain('can be started again from');
  });

  it('stops when the units run out', async () => {
    const other = await makeWorld(onTestFinished);
    await other.start({ monthlyUnits: 1001.05, chunkSize: 10 });
    onTestFinished(() => other.server.close());
    await other.saveFeatures('many.gpkg', fields(60));
    const body = statisticsBatch(
      await other.ann.collection('work', 'scene'),
      mean(),
      place('work/many.gpkg'),
      place('work/out'),
    );
    const batch = await other.ann.batch(STATISTICS, body);
    expect(await batch.run()).toMatchObject({ status: 'STOPPED', stoppedStatusReason: 'OUT_OF_PU' });
    expect((await batch.act('start')).status).toBe(403);
    await other.start();
    expect(await batch.run()).toMatchObject({ status: 'DONE', costPU: 100 });
  });

  it('stops as unhealthy once while the imagery cannot be reached, and starts again by itself', async () => {
    let isDown = true;
    const bytes = filesIn(work)['scene/v.tif'];
    const host = await receiver((_, response) => response.writeHead(isDown ? 403 : 200).end(bytes));
    onTestFinished(() => host.close());
    const tileGeometry = {
      ...polygonOf(cells(0, 0, 64, 64)),
      crs: { type: 'name', properties: { name: `EPSG:${EPSG}` } },
    };
    const remote = { bands: { v: { source: 'v' } }, tiles: [{ path: `${host.url}/v.tif`, tileGeometry }] };
    writeFileSync(join(work, 'remote.json'), JSON.stringify(remote));
    await world.start({ collections: { remote: join(work, 'remote.json') } });
    const batch = await statistics('many.gpkg', { of: 'remote' });
    expect(await batch.run()).toMatchObject({ status: 'STOPPED', stoppedStatusReason: 'UNHEALTHY' });
    expect(await batch.run()).toMatchObject({ status: 'FAILED', error: expect.stringContaining('HTTP 403') });

    const rested = await statistics('many.gpkg', { of: 'remote' });
    await rested.run();
    isDown = false;
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    await world.start({ collections: { remote: join(work, 'remote.json') } });
    expect(await rested.rests()).toMatchObject({ status: 'DONE', fatalFeatureCount: 0 });
  });

  it('forgets batches after 7, 15 and 30 days, and keeps their files', async () => {
    const batches = [await statistics('three.gpkg'), await statistics('absent.gpkg'), await statistics('three.gpkg')];
    for (const batch of batches.slice(1)) await batch.run();
    const statuses = () =>
      Promise.all(batches.map(async ({ id }) => (await ann.call('GET', `${STATISTICS}/${id}`)).status));
    const now = Date.now();
    onTestFinished(() => void vi.useRealTimers());
    for (const [gone, days] of [6.9, 7.1, 15.1, 30.1].entries()) {
      vi.useFakeTimers({ toFake: ['Date'], now: now + days * 86_400_000, shouldAdvanceTime: true });
      await world.start();
      await until(async () => gone === 0 || (await statuses())[gone - 1] === 404);
      expect(await statuses()).toEqual(batches.map((_, i) => (i < gone ? 404 : 200)));
    }
    expect(Object.keys(results(batches[2]))).toHaveLength(3);
  });
});

it.each([
  ['statistics', () => statistics('many.gpkg')],
  [
    'COGs that are ingested',
    () => rasters('many.gpkg', { cogOutput: true, cogParameters: { blockxsize: 16 }, createCollection: true }),
  ],
])('gives the same %s when it is stopped and killed as when it runs through', async (_, create) => {
  await world.start();
  const [whole, broken] = [await create(), await create()];
  const expected = await whole.run();
  await server.close();
  const flags = serveArguments(world.data, '--bucket', `work=${work}`, '--chunk-size', '4', '--restart-delay', '0');
  let child;
  onTestFinished(() => child.stop());
  const restart = async () => {
    await child?.stop('SIGKILL');
    server.url = (child = await startCommand(flags)).url;
  };
  const passes = async (percent) =>
    expect((await broken.when((state) => state.completionPercentage > percent)).status).toBe('PROCESSING');

  await restart();
  await broken.act('start');
  // The first kill falls in the analysis.
  await restart();
  await passes(10);
  await broken.act('stop');
  await until(() => execution(broken).some(({ status }) => status === 'DONE'));
  expect(execution(broken).map(({ status }) => status)).toContain('PENDING');
  await broken.act('start');
  await passes(40);
  await restart();

  expect(await broken.rests()).toMatchObject({ status: 'DONE', costPU: expected.costPU, fatalFeatureCount: 0 });
  expect(Object.keys(results(whole))).toHaveLength(120);
  expect(results(broken)).toEqual(results(whole));
  expect(execution(broken)).toEqual(execution(whole));
  if (!expected.request.output.collectionId) return;
  expect((await ann.ok('GET', `${COLLECTIONS}/${broken.id}/tiles?viewtoken=100`)).data).toHaveLength(20);
});
