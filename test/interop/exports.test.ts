import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { GeoPackage } from '../../src/reports/geopackage.js';
import { exportResults } from '../../src/reports/public.js';
import { scratchFolder } from '../support/cli.js';

const folder = scratchFolder(afterAll);
const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];
const point = { type: 'Point', coordinates: [-5.25, 6.125] };
const polygon = { type: 'Polygon', coordinates: [square(0, 0, 4), square(1, 1, 1)] };
const geometries = [
  point,
  polygon,
  { type: 'MultiPolygon', coordinates: [[square(0, 0, 1)], [square(2, 2, 1)]] },
  {
    type: 'MultiPoint',
    coordinates: [
      [1, 2],
      [3, 4],
    ],
  },
  { type: 'GeometryCollection', geometries: [point, polygon] },
  null,
];
const features = geometries.map((geometry, index) => ({
  type: 'Feature',
  geometry,
  properties: { plotid: `00${index}`, area: index + 0.5, incomplete: index > 3, metadata: { name: 'Nguyễn, "森"' } },
}));

function save(name, bytes) {
  writeFileSync(join(folder, name), new Uint8Array(bytes));
  return join(folder, name);
}

const exported = async (rows, format) =>
  save(`results.${format}`, await (await exportResults(rows, { format, geometry: true })).arrayBuffer());

function gdalReads(path, ...flags) {
  const options = { encoding: 'utf8', env: { ...process.env, OGR_XLSX_HEADERS: 'FORCE' } };
  return JSON.parse(execFileSync('ogr2ogr', ['-f', 'GeoJSON', '/vsistdout/', path, ...flags], options));
}

test.each(['geojson', 'ndjson', 'fgb', 'gpkg', 'csv', 'xlsx'])('GDAL reads every row of %s', async (format) => {
  const flags = format === 'csv' ? ['-oo', 'AUTODETECT_TYPE=YES', '-oo', 'QUOTED_FIELDS_AS_STRING=YES'] : [];
  const read = gdalReads(await exported(features, format), ...flags).features;
  expect(
    read.map(({ properties: p }) => [p.plotid, p.area, Boolean(p.incomplete), p['metadata.name'] ?? p.metadata.name]),
  ).toEqual(features.map(({ properties: p }) => [p.plotid, p.area, p.incomplete, 'Nguyễn, "森"']));
  if (format !== 'xlsx') expect(read.map(({ geometry }) => geometry)).toEqual(geometries);
});

test("a GeoPackage keeps columns named like its own, and passes GDAL's validator", async () => {
  const high = { type: 'Point', coordinates: [1, 2, 300] };
  const path = await exported(
    [{ geometry: high, properties: { FID: 'x', geom: 'a\0b', 'a");--': 1 } }, ...features],
    'gpkg',
  );
  expect(gdalReads(path).features[0].properties).toMatchObject({ FID_2: 'x', geom_2: 'a\ufffdb', 'a");--': 1 });
  expect(execFileSync('ogrinfo', ['-so', path, 'plots'], { encoding: 'utf8' })).toMatch(
    /Extent: \(-5.250000, 0.000000\) - \(4.000000, 6.125000\)[^]*WGS 84/,
  );
  // The validator comes with GDAL's own Python.
  execFileSync('/usr/bin/python3', ['-m', 'osgeo_utils.samples.validate_gpkg', '--extra', '--warning-as-error', path]);
});

test('a GeoPackage holds several tables, each in its own system', async () => {
  const file = await GeoPackage.create();
  const columns = [{ name: 'id', type: 'INTEGER' }];
  file.addTable({ name: 'degrees', columns }).insert(point, [1]);
  const system = { epsg: 32630, name: 'WGS 84 / UTM zone 30N' };
  file
    .addTable({ name: 'metres', columns, system, geometryType: 'Point' })
    .insert({ ...point, coordinates: [5e5, 0] }, [2]);
  const path = save('two.gpkg', file.bytes());
  file.close();
  const [{ geometry, properties }] = gdalReads(path, 'metres', '-t_srs', 'EPSG:4326').features;
  expect([properties.id, ...geometry.coordinates]).toEqual([2, expect.closeTo(-3), expect.closeTo(0)]);
});
