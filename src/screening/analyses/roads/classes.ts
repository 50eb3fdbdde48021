// What OpenStreetMap's tags say about driving a loaded lorry along a way.
import { fold } from '../../../plots/text/fold.js';

export type Tags = Map<string, string>;
export type Speeds = ReadonlyMap<string, number>;
/** Kilometres an hour in the way's own direction and against it. 0 where it may not be driven. */
export type RoadSpeeds = readonly [forward: number, backward: number];

/** Kilometres an hour. `road` is a road of unknown class. */
export const DEFAULT_SPEEDS: Record<string, number> = {
  motorway: 80,
  trunk: 65,
  primary: 55,
  secondary: 45,
  tertiary: 35,
  unclassified: 25,
  road: 25,
  residential: 20,
  service: 15,
  track: 15,
  living_street: 10,
  ferry: 10,
  path: 0,
  footway: 0,
  cycleway: 0,
  bridleway: 0,
  pedestrian: 0,
  steps: 0,
  busway: 0,
  construction: 0,
  proposed: 0,
};

export const OFF_ROAD_SPEED = 4;
const UNPAVED_SPEED = 30;
const UNPAVED = /^(unpaved|compacted|(fine_)?gravel|pebblestone|dirt|earth|ground|grass|mud|sand|laterite)$/;
const KM_PER_MILE = 1.609344;

/** A class as someone typed it, spelt as OpenStreetMap would. */
export const className = (text: string): string => fold(text).replaceAll(' ', '_');

/** Slip roads and grades of track go with their class. */
export function classOf(highway: string, speeds: Speeds): string {
  return speeds.has(highway) ? highway : highway.replace(/_(link|grade\d)$/, '');
}

function speedLimit(text = ''): number {
  const [, number, miles] = /^(\d+(?:\.\d+)?) ?(?:(mph)|km\/?h|kph)?$/.exec(text.replace(',', '.')) ?? [];
  return Number(number) * (miles ? KM_PER_MILE : 1) || Infinity;
}

/** Undefined for a way that is no road, or a closed one. Private roads count, since estates haul their crop on them. */
export function roadSpeeds(tags: Tags, speeds: Speeds): RoadSpeeds | undefined {
  const highway = tags.get('highway') ?? (tags.get('route') === 'ferry' ? 'ferry' : undefined);
  const usual = highway === undefined ? 0 : speeds.get(classOf(highway, speeds));
  const access = tags.get('motor_vehicle') ?? tags.get('vehicle') ?? tags.get('access');
  if (!usual || access === 'no' || tags.get('area') === 'yes') return undefined;
  const surface = UNPAVED.test(tags.get('surface') ?? '') ? UNPAVED_SPEED : Infinity;
  const speed = Math.min(usual, surface, speedLimit(tags.get('maxspeed')));
  const isImplied = highway === 'motorway' || /^(roundabout|circular)$/.test(tags.get('junction') ?? '');
  const oneway = tags.get('oneway') ?? (isImplied ? 'yes' : 'no');
  if (/^(yes|true|1)$/.test(oneway)) return [speed, 0];
  return /^(-1|reverse)$/.test(oneway) ? [0, speed] : [speed, speed];
}

/** Whether a way is water that cannot be crossed off the road. Streams and ditches can. */
export function isBarrier(tags: Tags): boolean {
  if (/^(water|coastline)$/.test(tags.get('natural') ?? '')) return true;
  return /^(river|riverbank|canal)$/.test(tags.get('waterway') ?? '') && (tags.get('tunnel') ?? 'no') === 'no';
}
