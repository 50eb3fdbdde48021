import { describe, expect, test } from 'vitest';
import * as zarr from 'zarrita';
import { processingUnits } from '../../../src/imagery/batch/processing-units.js';
import { tilesOf, TILING_GRIDS } from '../../../src/imagery/batch/tiling-grids.js';
import { zarrChunks, zarrLayout, zarrMetadata } from '../../../src/imagery/batch/zarr.js';

async function tiles(id, area, more) {
  const found = [];
  const [resolution] = TILING_GRIDS.find((grid) => grid.id === id)?.properties.resolutions ?? [];
  for await (const tile of tilesOf({ id, resolution, ...more }, area)) found.push(tile);
  return found;
}
const names = async (...args) => (await tiles(...args)).map(({ name }) => name).join();
const around = (lon, lat) => ({ bbox: [lon, lat, lon + 0.001, lat + 0.001] });

describe('tiling grids', () => {
  test("100 km tiles have the names and corners of Sentinel-2's", async () => {
    const bbox = [300_000, 1_100_040 - 100_080, 400_080, 1_100_040];
    expect(await tiles(2, around(43.6, 9.4))).toEqual([{ name: '38PLR', crs: 32638, bbox, width: 1668, height: 1668 }]);
    expect(await names(2, around(14.5, 46.5))).toBe('33TVM');
    expect(await names(2, around(-46.63, -23.55))).toBe('23KLP');
  });

  test('an area that is a tile gives that tile alone, with its buffer', async () => {
    const area = { bbox: [420_000, 5_160_000, 430_000, 5_170_000], crs: 32633 };
    const bbox = [419_980, 5_160_000, 430_020, 5_170_000];
    expect(await tiles(1, area, { bufferX: 2 })).toEqual([
      { name: '33TVM_2_3', crs: 32633, bbox, width: 1004, height: 1000 },
    ]);
    expect(await names(7, { bbox: [4_320_000, 3_200_000, 4_360_000, 3_220_000], crs: 3035 })).toBe(
      '20kmE432N320,20kmE434N320',
    );
    expect(await names(3, { bbox: [179, -1, -179, 0] })).toBe('S01W180,S01E179');
    expect(await names(6, around(-60, -10))).toBe('');
  });

  test('each zone and hemisphere gets its own tiles, and a hole none', async () => {
    const found = await tiles(0, { bbox: [-0.01, -0.01, 0.01, 0.01] });
    expect(found.map(({ crs }) => crs)).toEqual([32630, 32730, 32631, 32731]);
    // prettier-ignore
    const coordinates = [[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0]], [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]];
    expect(await names(3, { geometry: { type: 'Polygon', coordinates } })).toBe(
      'N02E000,N02E001,N02E002,N01E000,N01E002,N00E000,N00E001,N00E002',
    );
    await expect(tiles(4, around(0, 0))).rejects.toThrow(/no tiling grid 4/);
    await expect(tiles(1, around(0, 0), { resolution: 60 })).rejects.toThrow(/resolutions 10, 20, not 60/);
  });
});

test("processing units follow Sentinel Hub's examples", () => {
  const input = (bands, samples, type = 'a') => ({
    type,
    samples,
    units: Object.fromEntries(bands.map((band) => [band, 'DN'])),
  });
  const floats = [{ type: 'image/tiff', sampleType: 'FLOAT32' }];
  // The published 42.667 includes a factor of 2 for orthorectification.
  expect(
    processingUnits({ width: 1024, height: 1024, inputs: [input([...'abcd'], 2)], responses: floats }),
  ).toBeCloseTo(42.667 / 2, 3);
  expect(processingUnits({ width: 20, height: 20, inputs: [input(['a', 'b', 'dataMask'], 1)] })).toBeCloseTo(0.0067, 4);
  const fused = { width: 512, height: 512, inputs: [input(['dataMask'], 1), input(['a', 'b'], 1, 'b')] };
  expect([processingUnits(fused), processingUnits(fused, { isBatchTile: true })]).toEqual([2, 2 / 3]);
});

test('tiles make one Zarr array, with the fill value between them', async () => {
  const tile = (x, y) => ({ crs: 3035, bbox: [x, y, x + 20, y + 20], width: 2, height: 2 });
  const parts = [tile(0, 20), tile(20, 0)];
  const outputs = [{ id: 'v', bands: 1, sampleType: 'INT16', nodataValue: -1 }];
  const options = { time: '2024-01-01T00:00:00Z', chunks: [1, 1, 2] };
  const layout = zarrLayout(parts, outputs, options);
  const chunks = parts.flatMap((part, i) =>
    zarrChunks(layout, part, { v: { bands: [Int16Array.of(1, 2, 3, 4 + i)] } }),
  );
  const store = new Map([...zarrMetadata(layout), ...chunks].map(({ path, bytes }) => [`/${path}`, bytes]));
  const read = async (name) =>
    (await zarr.get(await zarr.open.v2(zarr.root(store).resolve(name), { kind: 'array' }))).data.join();
  expect(await read('v')).toBe('1,2,-1,-1,3,4,-1,-1,-1,-1,1,2,-1,-1,3,5');
  expect([await read('x'), await read('y')]).toEqual(['5,15,25,35', '35,25,15,5']);
  expect(() => zarrLayout([tile(0, 0), tile(10, 0)], outputs, options)).toThrow(/overlap/);
  expect(() => zarrLayout(parts, [{ ...outputs[0], bands: 3 }], options)).toThrow(/has 3 bands/);
});
