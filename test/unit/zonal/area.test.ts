import { expect, test } from 'vitest';
import { bandArea, geometryArea } from '../../../src/geo/area.js';
import { polygon } from '../../support/shapes.js';

test('the globe has the area of the WGS84 ellipsoid', () => {
  expect((360 * bandArea(-90, 90)) / 51_006_562_172.4).toBeCloseTo(1, 10);
});

test.each([0, 6, -47, 80].flatMap((latitude) => [0.002, 0.099, 0.101, 8].map((side) => [latitude, side])))(
  'a triangle at latitude %d with sides of %d° has the area of its slices',
  (latitude, side) => {
    const SLICES = 20_000;
    let sum = 0;
    for (let i = 0; i < SLICES; i++) {
      sum +=
        side *
        (1 - (i + 0.5) / SLICES) *
        bandArea(latitude + (side * i) / SLICES, latitude + (side * (i + 1)) / SLICES);
    }
    const triangle = polygon([[0, latitude], [side, latitude], [0, latitude + side], [0, latitude]]); // prettier-ignore
    expect(geometryArea(triangle) / sum).toBeCloseTo(1, 8);
  },
);
