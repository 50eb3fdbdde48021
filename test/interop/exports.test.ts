import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { GeoPackage } from '../../src/reports/geopackage.js';
import { exportResults, statementPack, verify } from '../../src/reports/public.js';
import { check } from '../../src/screening/public.js';
import { scratchFolder } from '../support/cli.js';
import { plot, polygon as withRings, ring, writeLandscape } from '../support/small-landscape.js';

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

test('a pack from a shapefile verifies, and GEOS finds its outlines valid, without holes, and of the same area', async () => {
  const { layers } = writeLandscape(folder);
  const plots = [
    plot('holed', withRings(ring(40, 40, 100), ring(50, 50), ring(80, 50), ring(65, 55), ring(100, 110, 20))),
    plot('plain', withRings(ring(150, 150))),
  ];
  const input = join(folder, 'farms.shp');
  const geojson = save('farms.geojson', Buffer.from(JSON.stringify({ type: 'FeatureCollection', features: plots })));
  execFileSync('ogr2ogr', ['-t_srs', 'EPSG:32630', input, geojson]);
  const pack = await statementPack(await check(input, { layers }), { input, decideAll: { invalid: 'include' } });
  const path = save('pack.zip', await pack.arrayBuffer());
  expect(await verify(path, { input })).toMatchObject({
    outcome: 'verified',
    notes: [expect.stringMatching(/synthetic/)],
  });

  const name = 'statement-1-commodity-1';
  const sql = `SELECT ProductionPlace AS id, MIN(ST_IsValid(geometry)) AS valid, MAX(ST_NumInteriorRing(geometry)) AS holes,
    SUM(ST_Area(geometry)) * 1e8 AS cells, ST_Area(ST_Union(geometry)) * 1e8 AS covered FROM "${name}" GROUP BY 1`;
  const read = gdalReads(`/vsizip/${path}/geolocation/${name}.geojson`, '-dialect', 'SQLite', '-sql', sql);
  expect(read.features.map(({ properties }) => properties)).toEqual([
    { id: 'holed', valid: 1, holes: 0, cells: expect.closeTo(9300), covered: expect.closeTo(9300) },
    { id: 'plain', valid: 1, holes: 0, cells: expect.closeTo(100), covered: expect.closeTo(100) },
  ]);
});
