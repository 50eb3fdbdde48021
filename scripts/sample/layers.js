// The sample's layers: each has its entry in the stack and the raster that goes with it.
import { chance, clearedOn, grid, isForest2020, isUnmapped, isWater, noise, riverDistance } from './landscape.js';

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

const standsIn = (year, x, y) => isForest2020(x, y) && !(lossYear(x, y) > 0 && lossYear(x, y) <= year - 2000);

/** Metres: tall forest, and lower farms with a few shade trees. */
function height(year, x, y) {
  if (isWater(x, y)) return 0;
  if (standsIn(year, x, y)) return 26 + 11 * noise(x, y, 90, 130);
  return isForest2020(x, y) ? 1 : Math.max(0, 7 + 14 * noise(x, y, 110, 140));
}

const biomass = (x, y) => Math.round(1.9 * height(2020, x, y) ** 1.5);

/** Per cent. Farms lie in patches, and most clearings are planted. */
function cocoa(x, y) {
  const isFarm = clearedOn(x, y) > 0 || (!isForest2020(x, y) && noise(x, y, 240, 150) > 0.15);
  return isWater(x, y) ? 0 : Math.round((isFarm ? 76 : 18) + 16 * noise(x, y, 60, 160));
}

const floods = (x, y) => riverDistance(x, y) < 30 + 45 * noise(x, y, 300, 170);
const waterMonths = (x, y) => (isWater(x, y) ? 12 : floods(x, y) ? 4 : 0);
const waterChange = (x, y) => (isWater(x, y) ? 1 : !floods(x, y) ? 0 : noise(x, y, 500, 180) > 0.2 ? 5 : 4);
const coarse = (valueAt) => () => grid(Uint8Array, THIRTY_METRES, valueAt);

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
  {
    layer: { id: 'biomass-2020', role: 'biomass', year: 2020, error: { source: 'biomass-2020.tif', band: 2 } },
    raster() {
      const mean = grid(Uint16Array, THIRTY_METRES, biomass);
      return { ...mean, bands: [mean.bands[0], mean.bands[0].map((tonnes) => 0.3 * tonnes)] };
    },
  },
  ...[2020, 2024].map((year) => ({
    layer: { id: `canopy-${year}`, role: 'canopy_height', year },
    raster: coarse((x, y) => height(year, x, y)),
  })),
  { layer: { id: 'water-months', role: 'water_seasonality' }, raster: coarse(waterMonths) },
  { layer: { id: 'water-change', role: 'water_transitions' }, raster: coarse(waterChange) },
  { layer: { id: 'cocoa', role: 'commodity', commodity: 'cocoa', range: [0, 100] }, raster: coarse(cocoa) },
  { layer: { id: 'persistent-forest', role: 'persistent_forest' }, raster: coarse((x, y) => +standsIn(2025, x, y)) },
];
