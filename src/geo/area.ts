import type { Geometry, Position } from 'geojson';
import { nearestTurn } from './turn.js';

const SEMI_MAJOR = 6378137;
const FLATTENING = 1 / 298.257223563;
const E2 = FLATTENING * (2 - FLATTENING);
const B2_HECTARES = (SEMI_MAJOR ** 2 * (1 - E2)) / 10_000;
const RADIANS = Math.PI / 180;
/** The longest step in latitude, in degrees, over which one corrected trapezium is exact to 1e-10. */
const LONGEST_STEP = 0.5;
/** Degrees of latitude. */
const SMALL_RING = 0.1;

/** Hectares between the equator and the latitude with this sine, for a radian of longitude: the series in e² sin². */
function zone(sine: number): number {
  const t = E2 * sine * sine;
  return B2_HECTARES * sine * (1 + t * (2 / 3 + t * (3 / 5 + t * (4 / 7 + t * (5 / 9 + t * (6 / 11 + (t * 7) / 13))))));
}

/** The derivative of `zone` by latitude. */
function density(sine: number): number {
  const w = 1 - E2 * sine * sine;
  return (B2_HECTARES * Math.sqrt(1 - sine * sine)) / (w * w);
}

/** Hectares between two latitudes, for one degree of longitude. */
export function bandArea(south: number, north: number): number {
  const at = (latitude: number): number => zone(Math.sin(Math.max(-90, Math.min(90, latitude)) * RADIANS));
  return (at(north) - at(south)) * RADIANS;
}

/** Metres in a degree of longitude and in a degree of latitude. */
export function metresPerDegree(latitude: number): [number, number] {
  const w = 1 - E2 * Math.sin(latitude * RADIANS) ** 2;
  const normal = (SEMI_MAJOR / Math.sqrt(w)) * RADIANS;
  return [normal * Math.cos(latitude * RADIANS), (normal * (1 - E2)) / w];
}

/**
 * As `ringArea`, with `zone` replaced by its cubic about the first vertex, which spares a sine at each of the others.
 * NaN if the ring strays so far from that latitude that the cubic would be out by more than 1e-9.
 */
function smallRingArea(xy: ArrayLike<number>, start: number, end: number): number {
  const latitude = xy[2 * end - 1];
  let x = xy[2 * end - 2];
  let t = 0;
  // Twice, three times and four times the integrals of t, t² and t³ along the ring, where t is degrees of latitude.
  let first = 0;
  let second = 0;
  let third = 0;
  for (let i = start; i < end; i++) {
    const dx = xy[2 * i] - x;
    const u = xy[2 * i + 1] - latitude;
    if (u > SMALL_RING || u < -SMALL_RING) return NaN;
    first += dx * (t + u);
    second += dx * (t * t + t * u + u * u);
    third += dx * (t + u) * (t * t + u * u);
    x = xy[2 * i];
    t = u;
  }
  const sine = Math.sin(latitude * RADIANS);
  const cosine = Math.sqrt(1 - sine * sine);
  const w = 1 - E2 * sine * sine;
  // The first and second derivative of `density`, each divided by it.
  const slope = (4 * E2 * sine * cosine) / w - sine / cosine;
  const bend =
    slope * slope + (4 * E2 * (1 - 2 * sine * sine)) / w + 8 * ((E2 * sine * cosine) / w) ** 2 - 1 / cosine ** 2;
  return (
    density(sine) *
    RADIANS ** 2 *
    Math.abs(first / 2 + (slope * RADIANS * second) / 6 + (bend * RADIANS ** 2 * third) / 24)
  );
}

/**
 * Hectares inside the ring of vertices `start` to `end` (exclusive) in a flat list of longitudes and latitudes,
 * closed or not. Edges are straight in longitude and latitude, as in GeoJSON.
 */
export function ringArea(xy: ArrayLike<number>, start: number, end: number): number {
  if (end - start < 3) return 0;
  const small = smallRingArea(xy, start, end);
  if (!Number.isNaN(small)) return small;
  let x = xy[2 * end - 2];
  let y = xy[2 * end - 1];
  const first = Math.sin(y * RADIANS);
  const base = zone(first);
  let height = 0;
  let slope = density(first);
  let sum = 0;
  for (let i = start; i < end; i++) {
    const dx = xy[2 * i] - x;
    const dy = xy[2 * i + 1] - y;
    const steps = Math.min(360, Math.floor(Math.abs(dy) / LONGEST_STEP) + 1);
    for (let step = 1; step <= steps; step++) {
      const sine = Math.sin((y + (dy * step) / steps) * RADIANS);
      const nextHeight = zone(sine) - base;
      const nextSlope = density(sine);
      // The trapezium rule with the Euler-Maclaurin end correction.
      sum += (dx / steps) * ((height + nextHeight) / 2 - (((dy / steps) * RADIANS) / 12) * (nextSlope - slope));
      height = nextHeight;
      slope = nextSlope;
    }
    x = xy[2 * i];
    y = xy[2 * i + 1];
  }
  return Math.abs(sum) * RADIANS;
}

/**
 * Makes a ring that jumps across 180° continuous, in place, by letting its longitudes run past ±180.
 * An edge from -180 to 180 exactly is a box around the world and no jump.
 */
export function unwrapRing(xy: Float64Array | number[], start: number, end: number): void {
  let crosses = false;
  for (let i = start + 1; i < end && !crosses; i++) {
    const step = Math.abs(xy[2 * i] - xy[2 * i - 2]);
    crosses = step > 180 && step < 360;
  }
  if (!crosses) return;
  for (let i = start + 1; i < end; i++) xy[2 * i] = nearestTurn(xy[2 * i], xy[2 * i - 2]);
}

function polygonArea(rings: Position[][]): number {
  return rings.reduce((sum, ring, index) => {
    const xy: number[] = [];
    for (const position of ring) xy.push(position[0], position[1]);
    unwrapRing(xy, 0, ring.length);
    return sum + (index === 0 ? 1 : -1) * ringArea(xy, 0, ring.length);
  }, 0);
}

/** Hectares on the WGS84 ellipsoid. Points and lines have none. */
export function geometryArea(geometry: Geometry): number {
  switch (geometry.type) {
    case 'Polygon':
      return polygonArea(geometry.coordinates);
    case 'MultiPolygon':
      return geometry.coordinates.reduce((sum, rings) => sum + polygonArea(rings), 0);
    case 'GeometryCollection':
      return geometry.geometries.reduce((sum, part) => sum + geometryArea(part), 0);
    default:
      return 0;
  }
}
