import { expect, test } from 'vitest';
import { validateLocations } from '../../../src/index.js';
import { box, CELL_METRES, feature, layer, line, point } from '../../support/terrain.js';

const SIZE = { width: 400, height: 100 };
const layers = {
  layers: [
    layer('palm', 'commodity', (x) => +(x < 150), { commodity: 'palm' }, SIZE),
    layer('lake', 'water', (x) => +(x === 70), {}, SIZE),
  ],
};
const MILLS = [
  ['field', 350],
  ['shed', 150],
  ['mill', 50],
].map(([id, x]) => feature(point(x + 0.004, 50.004), { id }));
const FILES = {
  buildings: [feature(box(51, 50, 2)), feature(box(151, 50, 0.6)), feature(box(356, 50, 2))],
  roads: [
    line([
      [0, 55],
      [200, 55],
    ]),
    line(
      [
        [300, 50],
        [400, 50],
      ],
      { highway: 'path' },
    ),
  ],
  ports: [feature(point(-1700, 50))],
};

async function rank(options, facilities = MILLS) {
  const { features } = await validateLocations(facilities, {
    locationType: 'facility',
    commodityType: 'palm',
    commodityRadius: 1000,
    ...options,
  });
  return features.map(({ properties }) => properties);
}
const statuses = ({ facility_checks: checks }) => Object.values(checks).map(({ status }) => status);
/** The score, without what `validate` takes off for its own warnings. */
const score = ({ confidence_score: value, issues }) => value / 0.85 ** issues.length;

test('facilities are ranked by what surrounds them', async () => {
  const ranked = await rank({ layers, ...FILES });
  expect(ranked.map(({ plotid }) => plotid)).toEqual(['mill', 'shed', 'field']);
  expect(ranked.map(score)).toEqual([1, 0.69 / 0.8, 0].map((value) => expect.closeTo(value, 2)));
  expect(statuses(ranked[0])).toEqual(['passed', 'passed', 'passed', 'not checked', 'not checked']);
  expect(ranked[0].facility_checks.road_access.value).toBeCloseTo(5 * CELL_METRES[1], 0);
  expect(ranked[1].facility_checks.commodity.value / 157.08).toBeCloseTo(1, 1);
  expect((await rank({ layers, ...FILES, limit: 1 })).map(({ plotid }) => plotid)).toEqual(['mill']);
});

test('water and ports are checked when asked for, and roads need not be', async () => {
  const [mill, shed] = await rank({
    layers,
    ...FILES,
    checkWaterAccess: true,
    checkPortProximity: true,
    checkRoadAccess: false,
  });
  expect(statuses(mill)).toEqual(['passed', 'passed', 'not checked', 'passed', 'passed']);
  expect(statuses(shed).slice(3)).toEqual(['failed', 'failed']);
  expect(mill.facility_checks.water_access.value).toBeCloseTo(20 * CELL_METRES[0], 0);
  const [byRiver] = await rank({
    waterways: [
      line([
        [350, 60],
        [360, 60],
      ]),
    ],
    checkWaterAccess: true,
  });
  expect([byRiver.plotid, byRiver.facility_checks.water_access.status]).toEqual(['field', 'passed']);
});

test('the density threshold can fail a lone building', async () => {
  const [mill] = await rank({ ...FILES, buildingDensityThreshold: 0.2 }, MILLS.slice(2));
  expect(mill.facility_checks.buildings).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('only 0.098'),
  });
});

test('without a layer, or where it has no data, a check is not made and counts half', async () => {
  const [bare] = await rank({ checkWaterAccess: true, checkPortProximity: true });
  expect([new Set(statuses(bare)), score(bare)]).toEqual([new Set(['not checked']), expect.closeTo(0.5, 2)]);
  const [abroad, nowhere] = await rank({ layers, ...FILES, geocoder: false }, [feature(point(900, 50)), feature(null)]);
  expect(abroad.facility_checks.commodity).toMatchObject({
    status: 'not checked',
    reason: expect.stringContaining('no data'),
  });
  expect(nowhere.facility_checks.buildings.reason).toBe('The facility has no location.');
});

test('bad options and files are refused by name', async () => {
  await expect(rank({ commodityRadius: -1 })).rejects.toThrow(/commodity radius is -1/);
  await expect(rank({ buildings: 'no-such.fgb' })).rejects.toThrow(/buildings cannot be read/);
});
