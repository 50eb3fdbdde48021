import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { fixturePath, places, read } from '../support/plots.js';
import { python } from '../support/python.js';

const folder = scratchFolder(afterAll);

/** Systems of producer countries, the older ones on datums that lie far from WGS84, each with a place in it. */
const SYSTEMS: [name: string, code: number, position: number[]][] = [
  ['SIRGAS 2000 / UTM 22S', 31982, [-51.2, -10.4]],
  ['SIRGAS 2000 / Brazil Polyconic', 5880, [-51.2, -10.4]],
  ['SAD69', 4618, [-51.2, -10.4]],
  ['SAD69 / UTM 23S', 29193, [-45.2, -21.4]],
  ['PSAD56 / UTM 18S', 24878, [-76.2, -8.4]],
  ['Bogota 1975 / Bogota zone', 21897, [-74.5, 4.4]],
  ['MAGNA-SIRGAS / Origen-Nacional', 9377, [-74.5, 4.4]],
  ['Accra / Ghana National Grid', 2136, [-1.6, 6.2]],
  ['Leigon / Ghana Metre Grid', 25000, [-1.6, 6.2]],
  ['Abidjan 1987 / UTM 30N', 2041, [-5.5, 6.1]],
  ['Arc 1960 / UTM 37S', 21037, [37.1, -0.6]],
  ['Adindan / UTM 37N', 20137, [36.8, 7.6]],
  ['VN-2000 / UTM 48N', 3405, [107.6, 12.6]],
  ['Indian 1975 / UTM 47N', 24047, [99.3, 9.1]],
  ['DGN95 / Indonesia TM-3 48.1', 23833, [103.6, -1.6]],
  ['Timbalai 1948 / UTM 50N', 29850, [117.6, 5.2]],
  ['Corrego Alegre / UTM 23S', 22523, [-45.2, -21.4]],
  ['ID74 / UTM 48S', 23888, [103.6, -1.6]],
  ['Kertau 1968 / UTM 47N', 24547, [101.6, 3.6]],
  ['Web Mercator', 3857, [-1.6, 6.2]],
];

describe('a plot that GDAL saved as a shapefile is within 10 m of where it was', () => {
  it.each(SYSTEMS)('%s', async (_, code, coordinates) => {
    const [source, saved] = [join(folder, 'point.geojson'), join(folder, `${code}.shp`)];
    writeFileSync(source, JSON.stringify({ type: 'Point', coordinates }));
    execFileSync('ogr2ogr', ['-t_srs', `EPSG:${code}`, saved, source]);
    const [x, y] = (await read(saved)).plots[0].geometry.coordinates;
    expect(111_000 * Math.hypot(x - coordinates[0], y - coordinates[1])).toBeLessThan(10);
  });
});

it('reads an archive that Python saved as Zip64', async () => {
  const [source, saved] = [fixturePath('shapefile.zip'), join(folder, 'wide.zip')];
  // With this limit every size and offset, and the directory's own, goes into the 64-bit fields.
  const program = `
import sys, zipfile
zipfile.ZIP64_LIMIT = 1
with zipfile.ZipFile(sys.argv[1]) as source, zipfile.ZipFile(sys.argv[2], "w", zipfile.ZIP_DEFLATED) as saved:
    for name in source.namelist():
        saved.writestr(name, source.read(name))`;
  execFileSync(python(), ['-c', program, source, saved]);
  expect(readFileSync(saved).includes('PK\x06\x06')).toBe(true);
  expect(await places(saved)).toEqual(await places(source));
});
