// How likely it is that a place is a facility for its commodity.
import type { Position } from 'geojson';
import { boxAround } from '../../../geo/box.js';
import { nearestTurn } from '../../../geo/turn.js';
import { forEachPosition } from '../../../geo/walk.js';
import type { Commodity } from '../../../plots/normalize/types.js';
import { figure } from '../../../plots/validate/issues.js';
import type { Finding, ValidatedFeature } from '../../../plots/validate/types.js';
import type { Engine } from '../../../zonal/engine.js';
import type { LayerStack } from '../../stack/types.js';
import { shapesOf } from '../cells/place.js';
import { Missing } from '../missing.js';
import { loadOutlines, loadRoads } from '../roads/load.js';
import { selectionFor } from '../sheds/candidates.js';
import { chosenArea, layShed } from '../sheds/delineate.js';
import { errorOf } from '../sheds/failure.js';
import { circleAround } from '../vectors/circle.js';
import type { VectorOptions } from '../vectors/read.js';
import { Segments } from '../vectors/segments.js';
import { waterLayers } from '../water/layers.js';
import { readWater, waterDistances } from '../water/water.js';
import { loadBuildings } from './buildings.js';
import type { FacilityCheck, FacilityProperties, LocationSettings } from './types.js';

type Name = keyof FacilityProperties['facility_checks'];
/** A check with the share of its weight that it earns. */
type Outcome = FacilityCheck & { credit: number };
type Checker = (position: Position, commodity: Commodity | null) => Outcome | Promise<Outcome>;
type Options = LocationSettings & VectorOptions;

const WEIGHTS: Record<Name, number> = {
  commodity: 0.4,
  buildings: 0.23,
  road_access: 0.17,
  water_access: 0.1,
  port_proximity: 0.1,
};
/** Metres. */
const REACH = { buildings: 100, road: 500, water: 1000, port: 50_000 };
/** Hectares of the commodity that count as its presence. */
const LEAST_CROP = 1;
/** Square metres from which a building is large or medium, and the points of 0.23 that each earns. */
const BUILDING_SIZES = [
  ['large', 1000, 0.23],
  ['medium', 200, 0.12],
  ['small', 0, 0],
] as const;

/** What is not known speaks neither for a place nor against it. */
const unchecked = (reason: string): Outcome => ({ status: 'not checked', reason, value: null, credit: 0.5 });
const verdict = (passed: boolean, reason: string, value: number | null): Outcome => ({
  status: passed ? 'passed' : 'failed',
  reason,
  value,
  credit: Number(passed),
});

function access(what: keyof typeof REACH, metres: number): Outcome {
  if (metres > REACH[what]) return verdict(false, `There is no ${what} within ${REACH[what]} m.`, null);
  return verdict(true, `The nearest ${what} is ${Math.round(metres)} m away.`, metres);
}

function commodityChecker(engine: Engine, stack: LayerStack, { commodityRadius: radius = 5000 }: Options): Checker {
  return async (position, commodity) => {
    try {
      const selection = selectionFor(stack, commodity, {});
      const { chosen, mapped } = await chosenArea(
        await layShed(engine, await circleAround(position, radius), selection),
      );
      const share = mapped / ((Math.PI * radius ** 2) / 10_000);
      if (chosen < LEAST_CROP && share < 0.5)
        return unchecked(`The map covers only ${Math.round(100 * share)}% of the land within ${radius} m.`);
      return verdict(
        chosen >= LEAST_CROP,
        `${figure(chosen)} ha of ${commodity} are mapped within ${radius} m.`,
        chosen,
      );
    } catch (cause) {
      engine.signal.throwIfAborted();
      const { code, message } = errorOf(cause);
      if (code !== 'invalid_option') return unchecked(message);
      return unchecked(commodity ? `No layer shows ${commodity}.` : 'The commodity is missing or unknown.');
    }
  };
}

async function buildingChecker({ buildings, buildingDensityThreshold = 2e-10, ...options }: Options): Promise<Checker> {
  if (!buildings) return () => unchecked('No file of buildings was given.');
  const near = await loadBuildings(buildings, options);
  return (position) => {
    const areas = near(position, REACH.buildings);
    const density = areas.reduce((sum, area) => sum + area, 0) / (Math.PI * REACH.buildings ** 2);
    if (areas.length === 0) return verdict(false, `There is no building within ${REACH.buildings} m.`, null);
    const largest = areas.reduce((a, b) => Math.max(a, b));
    if (density <= buildingDensityThreshold) {
      return verdict(
        false,
        `Buildings cover only ${figure(density)} of the ground within ${REACH.buildings} m.`,
        largest,
      );
    }
    const [size, , points] = BUILDING_SIZES.find(([, least]) => largest >= least) ?? BUILDING_SIZES[2];
    const reason = `The largest building within ${REACH.buildings} m is ${size}: ${Math.round(largest)} m².`;
    return { ...verdict(points > 0, reason, largest), credit: points / WEIGHTS.buildings };
  };
}

function distanceChecker(what: keyof typeof REACH, segments: Segments | undefined, file: string): Checker {
  return (position) =>
    segments ? access(what, segments.distance(position, REACH[what])) : unchecked(`No file of ${file} was given.`);
}

async function waterChecker(
  engine: Engine,
  { layers }: LayerStack,
  { waterways, ...options }: Options,
): Promise<Checker> {
  if (waterways) return distanceChecker('water', await loadOutlines(waterways, 'waterways', options), 'waterways');
  if (waterLayers(layers).length === 0) return () => unchecked('No file of waterways and no water layer was given.');
  return async (position) => {
    const shapes = shapesOf([[(await circleAround(position, 0.1)).coordinates]]);
    const [metres] = await waterDistances(engine, shapes, await readWater(engine, shapes, layers), REACH.water);
    return metres instanceof Missing ? unchecked(metres.reason) : access('water', metres);
  };
}

async function roadChecker({ roads, ...options }: Options): Promise<Checker> {
  const ways = roads && (await loadRoads(roads, options));
  return distanceChecker('road', ways ? new Segments(ways.xy, ways.roads) : undefined, 'roads');
}

/** A point, or the middle of a site's outline. */
function positionOf({ geometry, properties }: ValidatedFeature): Position | undefined {
  if (!geometry || properties.error) return undefined;
  const corners: number[] = [];
  forEachPosition(geometry, ([lon, lat]) => {
    const x = nearestTurn(lon, corners[0] ?? lon);
    corners.push(x, lat, x, lat);
  });
  const [west, south, east, north] = boxAround(corners);
  return [(west + east) / 2, (south + north) / 2];
}

/** Reads the files that the checks need, and gives a function that checks one facility. */
export async function facilityChecker(
  engine: Engine,
  stack: LayerStack,
  options: Options,
): Promise<(facility: ValidatedFeature) => Promise<Finding>> {
  const { checkRoadAccess = true, checkWaterAccess, checkPortProximity, ports } = options;
  const checkers: Record<Name, Checker | false | undefined> = {
    commodity: commodityChecker(engine, stack, options),
    buildings: await buildingChecker(options),
    road_access: checkRoadAccess && (await roadChecker(options)),
    water_access: checkWaterAccess && (await waterChecker(engine, stack, options)),
    port_proximity:
      checkPortProximity &&
      distanceChecker('port', ports ? await loadOutlines(ports, 'ports', options) : undefined, 'ports'),
  };

  return async (facility) => {
    const { commodity_type: commodity, geocoded } = facility.properties;
    const position = positionOf(facility);
    const outcomeOf = (name: Name): Outcome | Promise<Outcome> => {
      if (!checkers[name]) return unchecked('It was not asked for.');
      if (!position) return unchecked('The facility has no location.');
      const isTooVague =
        geocoded &&
        geocoded !== 'building' &&
        (geocoded === 'region' || geocoded === 'country' || !/commodity|port/.test(name));
      return isTooVague
        ? unchecked(`The facility is placed only as precisely as its ${geocoded}.`)
        : checkers[name](position, commodity);
    };
    const checks: Partial<Record<Name, FacilityCheck>> = {};
    let [earned, possible] = [0, 0];
    for (const name of Object.keys(WEIGHTS) as Name[]) {
      const { credit, ...check } = await outcomeOf(name);
      checks[name] = check;
      if (!checkers[name]) continue;
      earned += credit * WEIGHTS[name];
      possible += WEIGHTS[name];
    }
    return { properties: { facility_checks: checks, confidence_score: earned / possible } };
  };
}
