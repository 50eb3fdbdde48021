import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { CELL_ARRAYS } from '../../src/raster/write/cells.js';
import { writeGeoTiff } from '../../src/raster/write/geotiff.js';
import { scratchFolder } from '../support/cli.js';
import { cogVerdict, gdalInfo, gdalValues } from '../support/gdal.js';

const folder = scratchFolder(afterAll);
const place = { origin: [500000, 700000], cellSize: [10, 20], epsg: 32630 };

function save(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

describe('GeoTIFF', () => {
  // GDAL before 3.7 has no signed bytes, so int8 gets no negative values here.
  test.each(Object.keys(CELL_ARRAYS))('GDAL reads %s in tiles and in strips', (type) => {
    const low = /^(int(16|32)|float)/.test(type) ? -50.5 : 0;
    const bands = [1, 3].map((step) => CELL_ARRAYS[type].from({ length: 37 * 21 }, (_, i) => low + ((i * step) % 120)));
    for (const layout of [{ tileSize: [32, 16] }, { stripRows: 4, compression: 'none' }]) {
      const path = save(`${type}.tif`, writeGeoTiff({ ...place, ...layout, width: 37, height: 21, bands }));
      expect(gdalValues(path)).toEqual(Float64Array.of(...bands[0], ...bands[1]));
    }
  });

  test('GDAL reads the grid, the system, nodata, scale and offset', () => {
    const options = { width: 2, height: 1, bands: [Int16Array.of(1, 2)], nodata: -9, scale: 0.0001, offset: -0.1 };
    const info = gdalInfo(save('utm.tif', writeGeoTiff({ ...place, ...options })));
    expect(info.geoTransform).toEqual([500000, 10, 0, 700000, 0, -20]);
    expect(info.coordinateSystem.wkt).toMatch(/ID\["EPSG",32630\]\]$/);
    expect(info.bands[0]).toMatchObject({ noDataValue: -9, scale: 0.0001, offset: -0.1 });
    const degrees = gdalInfo(save('wgs.tif', writeGeoTiff({ ...options, origin: [1, 2], cellSize: 1, epsg: 4326 })));
    expect(degrees.coordinateSystem.wkt).toMatch(/^GEOGCRS.*ID\["EPSG",4326\]\]$/s);
  });

  test('a huge raster with one block stays small, and the rest is nodata', () => {
    const block = (column, row) => (column === 7 && row === 9 ? [new Uint8Array(512 * 512).fill(5)] : null);
    const size = { width: 100_000, height: 100_000, tileSize: 512 };
    const bytes = writeGeoTiff({ ...place, ...size, type: 'uint8', nodata: 255, block });
    expect(bytes.length).toBeLessThan(400_000);
    const corner = ['-srcwin', 7 * 512 - 1, 9 * 512, 2, 1].map(String);
    expect([...gdalValues(save('sparse.tif', bytes), ...corner)]).toEqual([255, 5]);
  });

  test("GDAL's validator accepts a COG, whose overviews average without nodata", () => {
    const band = new Float32Array(1100 * 600).fill(NaN);
    band.set([1, 3]);
    band[1100] = 8;
    const options = { width: 1100, height: 600, bands: [band], nodata: NaN, overviews: 'average' };
    const path = save('cog.tif', writeGeoTiff({ ...place, ...options }));
    expect(cogVerdict(path)).toMatch(/^\S+ is a valid cloud optimized GeoTIFF/);
    expect(gdalInfo(path).bands[0].overviews.map(({ size }) => size[0])).toEqual([550, 275, 138]);
    expect([...gdalValues(path, '-outsize', '550', '300').subarray(0, 2)]).toEqual([4, NaN]);
  });
});
