import { expect, test } from 'vitest';
import { BBoxCollection, Geometry } from '../../../src/geo/bbox-geometry.js';
import { boxPolygon, polygonsMeet } from '../../../src/geo/bbox-polygons.js';
import { BBox } from '../../../src/geo/bbox.js';

const box = new BBox([1, 2, 5, 4], 'EPSG:4326');

test('a box is read from every form', () => {
  // prettier-ignore
  const forms = [[[1, 2], [5, 4]], '1,2, 5,4', { min_x: 1, max_x: 5, min_y: 2, max_y: 4 }, box, [5, 4, 1, 2]];
  for (const form of forms) expect(new BBox(form, 'http://www.opengis.net/def/crs/EPSG/0/4326')).toEqual(box);
  for (const form of [[1, 2, 3], '1,2,x,4', null, {}]) expect(() => new BBox(form, 4326)).toThrow(/not a bounding box/);
  expect(() => new BBox(box, 'moon')).toThrow(/not a reference system/);
  expect([box.lowerLeft, box.upperRight, box.middle].flat()).toEqual([1, 2, 5, 4, 3, 3]);
  expect(box.getPolygon().flat()).toEqual([1, 2, 1, 4, 5, 4, 5, 2, 1, 2]);
  expect(String(box.reverse())).toBe('2,1,4,5');
  expect(box.getTransformVector(0.5, 0.25)).toEqual([1, 0.5, 0, 4, 0, -0.25]);
  expect(box.equals(new BBox(box, 3857))).toBe(false);
});

test('a buffer is a share of half the box, or a distance', () => {
  expect(box.buffer(0.5).toArray()).toEqual([0, 1.5, 6, 4.5]);
  expect(box.buffer([1, -0.5], { relative: false }).toArray()).toEqual([0, 2.5, 6, 3.5]);
  expect(() => box.buffer(-1)).toThrow(/leaves nothing/);
});

test('a partition goes by number or by size', () => {
  expect(box.getPartition({ numX: 2, numY: 1 }).flat().map(String)).toEqual(['1,2,3,4', '3,2,5,4']);
  expect(box.getPartition({ sizeX: 3, sizeY: 1 })[1].map(String)).toEqual(['4,2,7,3', '4,3,7,4']);
  expect(new BBox([0.1, 0, 0.4, 1], 4326).getPartition({ sizeX: 0.1, sizeY: 1 })).toHaveLength(3);
  for (const bad of [{ numX: 0, numY: 1 }, { sizeX: 1 }, {}])
    expect(() => box.getPartition(bad)).toThrow(/cannot partition/);
});

test('transform can be undone, and transformBounds covers the bulge of an edge', async () => {
  const wide = new BBox([12, 8, 18, 16], 4326);
  const back = await (await wide.transform(32633)).transform(4326);
  back.toArray().forEach((side, i) => expect(side).toBeCloseTo(wide.toArray()[i], 8));
  // PROJ puts 8° N on the central meridian at 884,298 m, south of both corners.
  expect((await wide.transformBounds(32633)).minY).toBeCloseTo(884_298, 0);
  expect((await wide.transform(32633)).minY).toBeGreaterThan(885_000);
  await expect(new BBox([0, 0, 1, 90], 4326).transform(3857)).rejects.toThrow(/has no place in EPSG:3857/);
});

test('a geometry is read from WKT or GeoJSON, with its system', async () => {
  const geometry = new Geometry('POLYGON ((15 0, 16 0, 15 8, 15 0))', 4326);
  expect(String(geometry.bbox)).toBe('15,0,16,8');
  expect(String(geometry.reverse().bbox)).toBe('0,15,8,16');
  const moved = await geometry.transform('EPSG:32633');
  expect(moved.bbox.minX).toBeCloseTo(500_000, 3);
  expect(Geometry.fromGeojson(moved.geojson).equals(moved)).toBe(true);
  expect(new Geometry(geometry.wkt, 4326).equals(Geometry.fromGeojson(geometry.geometry))).toBe(true);
  for (const bad of ['POINT (1 2)', 'POLYGON ((', { type: 'Polygon', coordinates: [[[1, 'a']]] }]) {
    expect(() => new Geometry(bad, 4326)).toThrow(/not a polygon/);
  }
});

test('a collection has one system', async () => {
  const boxes = new BBoxCollection([box, box.apply((x, y) => [x + 10, y])]);
  expect(String(boxes.bbox)).toBe('1,2,15,4');
  expect(boxes.geometry.coordinates).toHaveLength(2);
  expect([...boxes.reverse()].map(String)).toEqual(['2,1,4,5', '2,11,4,15']);
  expect((await boxes.transform(3857)).bbox.minX).toBeCloseTo(111_319.49, 2);
  expect(() => new BBoxCollection([box, new BBox(box, 3857)])).toThrow(/mix EPSG:4326 and EPSG:3857/);
});

test('polygons meet when one holds or crosses the other, but not in a hole', () => {
  const ring = {
    type: 'Polygon',
    coordinates: [
      [0, 0, 9, 9],
      [2, 2, 7, 7],
    ].map((each) => boxPolygon(each).coordinates[0]),
  };
  const meets = (other) => polygonsMeet(ring, boxPolygon(other));
  expect(
    [
      [0.5, 0.5, 1, 1],
      [-1, -1, 10, 10],
      [-1, 4, 10, 5],
    ].map(meets),
  ).toEqual([true, true, true]);
  expect(
    [
      [3, 3, 4, 4],
      [10, 0, 11, 1],
    ].map(meets),
  ).toEqual([false, false]);
});
