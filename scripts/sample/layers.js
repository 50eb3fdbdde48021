// The sample's layers: each has its entry in the stack and the raster that goes with it.
import { chance, clearedOn, grid, isForest2020, isUnmapped, noise } from './landscape.js';

const TEN_METRES = 1 / 12_000;
const THIRTY_METRES = 0.00025;

function lossYear(x, y) {
  const day = clearedOn(x, y);
  return day === 0 ? 0 : 21 + Math.floor(day / 365);
}

/** Radar sees a clearing a little differently, and misses some. */
function alertDay(x, y) {
  const day = clearedOn(x + 6 * noise(x, y, 40, 110), y + 6 * noise(x, y, 40, 120));
  return day > 0 && chance(6, day) < 0.75 ? day : 0;
}

export const layers = [
  {
    layer: { id: 'forest-2020', role: 'forest', where: { in: [1] } },
    raster: () => ({
      ...grid(Uint8Array, TEN_METRES, (x, y) => (isUnmapped(x, y) ? 255 : +isForest2020(x, y))),
      nodata: 255,
    }),
  },
  {
    layer: {
      id: 'yearly-loss',
      role: 'loss',
      dates: { encoding: 'year', offset: 2000 },
      covers: ['2016-01-01', '2025-12-31'],
    },
    raster: () => grid(Uint8Array, THIRTY_METRES, lossYear),
  },
  {
    layer: {
      id: 'radar-alerts',
      role: 'loss',
      dates: { encoding: 'days', epoch: '2020-12-31' },
      covers: ['2021-01-01', '2025-12-31'],
    },
    raster: () => grid(Uint16Array, TEN_METRES, alertDay),
  },
];
