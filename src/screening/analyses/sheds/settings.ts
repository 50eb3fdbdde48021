import { PlotproofError } from '../../../core/errors.js';
import { commodityOption } from '../../../plots/commodities/commodities.js';
import type { Commodity } from '../../../plots/normalize/types.js';
import { isUrl } from '../../../raster/sources/open.js';
import { expectBetween } from '../settings.js';
import type { ShedSettings } from './types.js';

/** Minutes. Fresh fruit bunches spoil within a day; dry goods and live cattle are hauled for longer. */
export const USUAL_MINUTES: Record<Commodity, number> = {
  palm: 90,
  cocoa: 120,
  coffee: 120,
  rubber: 120,
  timber: 180,
  soy: 180,
  cattle: 240,
};
export const OFF_ROAD_DISTANCE = 2000;
const MOST_SIZES = 20;

/** The sizes that were given, ascending and without repeats. */
export function sizesOf(sizes: readonly number[] = []): number[] {
  return [...new Set(sizes)].sort((a, b) => a - b);
}

function checkSizes(name: string, sizes: unknown, least: number, most: number, unit: string): void {
  if (sizes === undefined) return;
  if (!Array.isArray(sizes) || sizes.length > MOST_SIZES) {
    throw new PlotproofError('invalid_option', `expected a list of up to ${MOST_SIZES} numbers for each ${name}`);
  }
  for (const size of sizes) expectBetween(`a ${name}`, size ?? null, least, most, unit);
}

/** Refuses options that cannot be right, without reading anything. */
export function checkShedSettings(settings: ShedSettings): void {
  const { radii, travelTimes, routing, threshold, commodityType } = settings;
  checkSizes('radius', radii, 1000, 500_000, 'metres');
  checkSizes('travel time', travelTimes, 1, 720, 'minutes');
  if (radii?.length && travelTimes?.length) {
    throw new PlotproofError('invalid_option', 'radii and travel times cannot be used together; give one or the other');
  }
  if (routing && settings.roads) {
    throw new PlotproofError(
      'invalid_option',
      'roads and a routing service cannot be used together; give one or the other',
    );
  }
  if (routing && !isUrl(routing.url)) {
    throw new PlotproofError(
      'invalid_option',
      `the routing service is "${routing.url}"; expected an http or https URL`,
    );
  }
  if (commodityType !== undefined) commodityOption(commodityType);
  if (threshold !== 'local') expectBetween('the threshold', threshold, 0, 1, 'or "local"');
  expectBetween('the least area', settings.minArea, 0, 1e6, 'hectares');
  expectBetween('the off-road distance', settings.offRoadDistance, 1, 20_000, 'metres');
  for (const [name, speed] of Object.entries(settings.speeds ?? {}))
    expectBetween(`the speed of ${name}`, speed, 0, 150, 'km/h');
}
