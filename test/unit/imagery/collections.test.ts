import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { changeBands } from '../../../src/imagery/collections/bands.js';
import { ingestTile } from '../../../src/imagery/collections/ingest.js';
import { ingestCollection, process, searchScenes } from '../../../src/imagery/public.js';
import { scratchFolder } from '../../support/cli.js';
import {
  cells,
  evalscript,
  LEFT,
  lonLatPolygon,
  requestFor,
  saveJson,
  saveRaster,
  TOP,
  utmPolygon,
} from '../../support/imagery.js';

const folder = scratchFolder(afterAll);
const at = (...parts) => join(folder, ...parts);
for (const [name, value] of [
  ['a', 10],
  ['b', 20],
]) {
  saveRaster(at(name, 'RGB.tif'), [value, value + 1, value + 2]);
  saveRaster(at(name, 'MASK.tif'), 1, { Type: Uint8Array, width: 2, cellSize: 20, nodata: 255 });
}
writeFileSync(at('a', '._RGB.tif'), 'what macOS leaves behind');
const firstRow = async (collection, script, options) =>
  [...(await process(requestFor(script, options), { collection })).outputs.default.bands[0]].slice(0, 4);

describe('ingestion', () => {
  test('bands, formats, nodata, outlines and times come from the files', async () => {
    const tiles = [
      { path: 'a', sensingTime: '2024-03-01' },
      { path: 'b/', sensingTime: '2024-01-01T12:00:00+02:00' },
    ];
    const collection = await ingestCollection(saveJson(at('collection.json'), { tiles }));
    expect(Object.keys(collection.bands)).toEqual(['MASK', 'RGB_1', 'RGB_2', 'RGB_3']);
    expect(collection.bands.RGB_2).toEqual({
      source: 'RGB',
      bandIndex: 2,
      bitDepth: 16,
      sampleFormat: 'UINT',
      noData: 0,
    });
    expect(collection.bands.MASK).toMatchObject({ bitDepth: 8, noData: 255 });
    expect(collection.tiles[1].path).toBe(at('b', '(BAND).tif'));
    expect(collection.tiles[0].tileGeometry.coordinates).toEqual(utmPolygon(cells(0, 0, 4, 4)).coordinates);
    expect(collection.metadata).toMatchObject({
      hasSensingTimes: 'YES',
      fromSensingTime: '2024-01-01T10:00:00Z',
      toSensingTime: '2024-03-01T00:00:00Z',
    });
    expect(collection.metadata.extent.coordinates[0][0][0]).toBeCloseTo(-3, 9);

    const stored = JSON.parse(JSON.stringify(collection));
    const resolve = () => expect.unreachable('an ingested collection is searched without its files');
    expect((await searchScenes(stored, { to: '2024-01-01' }, { resolve })).map(({ date }) => date)).toEqual([
      '2024-01-01T10:00:00Z',
    ]);
    expect(await searchScenes(stored, { intersects: lonLatPolygon(cells(5, 0, 1, 1)) })).toEqual([]);
    expect(await firstRow(stored, evalscript(['RGB_3', 'MASK'], 'return [s.RGB_3 + s.MASK];'))).toEqual([
      13, 13, 13, 13,
    ]);
  });

  test("a placeholder picks one tile out of a shared folder, whose nodata becomes the collection's", async () => {
    for (const name of ['t1_B1_2019', 't1_B2_2019', 't2_B3_2019']) saveRaster(at('shared', `${name}.tiff`), 1);
    const { bands, noData, tile } = await ingestTile({}, { path: at('shared', 't1_(BAND)_2019') });
    expect([Object.keys(bands), noData, tile.path]).toEqual([['B1', 'B2'], 0, at('shared', 't1_(BAND)_2019.tiff')]);
  });

  test('each fault of a tile is named', async () => {
    const { bands } = await ingestTile({}, { path: at('a') });
    const tileWith = (name, rgb, options) => {
      saveRaster(at(name, 'MASK.tif'), 1, { Type: Uint8Array });
      if (rgb) saveRaster(at(name, 'RGB.tif'), rgb, options);
      return ingestTile({ bands }, { path: at(name, '(BAND).tif') });
    };
    await expect(tileWith('lacking')).rejects.toThrow(/RGB.tif: no such file/);
    await expect(tileWith('few', [1, 1])).rejects.toThrow(/band RGB_3 is its number 3, but it has only 2/);
    await expect(tileWith('deep', [1, 1, 1], { Type: Uint32Array })).rejects.toThrow(/32 bits .* RGB_1 has 16/);
    await expect(tileWith('signed', [1, 1, 1], { Type: Int16Array })).rejects.toThrow(
      /are INT, but band RGB_1 is UINT/,
    );
    await expect(tileWith('moved', [1, 1, 1], { origin: [LEFT + 30, TOP] })).rejects.toThrow(/its bounding box/);
    await expect(tileWith('zone', [1, 1, 1], { epsg: 32631 })).rejects.toThrow(/its reference system/);
    const coverGeometry = lonLatPolygon(cells(50, 0, 1, 1));
    await expect(ingestTile({}, { path: at('a'), coverGeometry })).rejects.toThrow(/lies outside the tile/);
    await expect(ingestTile({}, { path: at('a'), sensingTime: '1/2/24' })).rejects.toThrow(
      /sensingTime: expected a date/,
    );
    await expect(ingestTile({}, { path: saveRaster(at('2024-red.tif'), 1) })).rejects.toThrow(/cannot name a band/);
    await expect(ingestTile({}, { path: at('nowhere') })).rejects.toThrow(/no such folder/);
    saveRaster(at('few', 'NIR.TIF'), 1);
    await expect(ingestTile({}, { path: at('few') })).rejects.toThrow(/one extension, not .tif and .TIF/);
    await expect(ingestTile({}, { path: at('a') }, { resolve: () => undefined })).rejects.toThrow(/cannot be listed/);
  });

  test('a file that is slow to read is taken, with a warning', async () => {
    const warnings = [];
    const path = saveRaster(at('wide.tif'), 1, { width: 3000, height: 2, stripRows: 1 });
    await ingestTile({}, { path }, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/wide.tif: is slow .* strips, and it has no overviews/)]);
  });

  test("a file whose nodata is not the collection's is taken, with a warning", async () => {
    const warnings = [];
    await ingestTile(
      { noData: 9 },
      { path: saveRaster(at('zero.tif'), 1) },
      { onWarning: (text) => warnings.push(text) },
    );
    expect(warnings).toEqual([expect.stringMatching(/its nodata is 0, which counts as data/)]);
  });

  test('bands can be renamed and removed, but not added or retyped', async () => {
    const { bands } = await ingestTile({}, { path: at('a') });
    expect(changeBands(bands, { Green: { source: 'RGB', bandIndex: 2 } })).toEqual({ Green: bands.RGB_2 });
    expect(() => changeBands(bands, { Nir: { source: 'NIR' } })).toThrow(/renamed or removed only/);
    expect(() => changeBands(bands, { Red: { source: 'RGB', sampleFormat: 'INT' } })).toThrow(/sampleFormat is UINT/);
    expect(() => changeBands(bands, { class: { source: 'RGB' } })).toThrow(/cannot name a band/);
  });
});

describe('tiles that overlap', () => {
  const bands = { V: { source: 'V' } };
  const older = { path: saveRaster(at('older.tif'), 1), sensingTime: '2024-01-01' };
  const path = saveRaster(at('newer.tif'), (column) => (column === 0 ? 0 : 2), { width: 3 });
  const newer = { path, sensingTime: '2024-02-01' };
  const value = evalscript(['V'], 'return [s.V];');

  test('a tile hides those behind it, nodata included, as far as its cover goes', async () => {
    expect(await firstRow({ bands, tiles: [older, newer] }, value)).toEqual([0, 2, 2, 1]);
    for (const coverGeometry of [utmPolygon(cells(1, 0, 1, 3)), lonLatPolygon(cells(1, 0, 1, 3))]) {
      expect(await firstRow({ bands, tiles: [older, { ...newer, coverGeometry }] }, value)).toEqual([1, 2, 1, 1]);
    }
  });

  test('of two with one time, the later in the list is the more recent', async () => {
    const collection = { bands, tiles: [older, { ...newer, sensingTime: older.sensingTime }] };
    expect(await firstRow(collection, value)).toEqual([0, 2, 2, 1]);
    expect(await firstRow(collection, value, { dataFilter: { mosaickingOrder: 'leastRecent' } })).toEqual([1, 1, 1, 1]);
  });

  test("nodata is the band's, else the collection's, else the file's", async () => {
    const mask = evalscript(['V', 'dataMask'], 'return [s.dataMask];');
    expect(await firstRow({ bands, tiles: [newer] }, mask)).toEqual([0, 1, 1, 0]);
    expect(await firstRow({ bands, noData: 2, tiles: [newer] }, mask)).toEqual([1, 0, 0, 0]);
    expect(await firstRow({ bands: { V: { source: 'V', noData: null } }, noData: 2, tiles: [newer] }, mask)).toEqual([
      1, 1, 1, 0,
    ]);
  });
});
