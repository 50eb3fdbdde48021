import type { Geometry, Position } from 'geojson';
import { metresPerDegree } from '../../geo/area.js';
import { emptyBox, extendBoxOnGlobe, type Box } from '../../geo/box.js';
import { forEachPosition, membersOf, pointsOf, polygonsOf } from '../../geo/walk.js';

const RADIUS = 6378137;
const RADIANS = Math.PI / 180;
const LAST_LATITUDE = 85.05;
/** The width of the world in web Mercator metres. */
export const WORLD = 2 * Math.PI * RADIUS;
const ASSUMED_HECTARES = 4;
const CIRCLE_STEPS = 32;

export const mercatorX = (longitude: number): number => longitude * RADIANS * RADIUS;

export function mercatorY(latitude: number): number {
  return RADIUS * Math.atanh(Math.sin(Math.max(-LAST_LATITUDE, Math.min(LAST_LATITUDE, latitude)) * RADIANS));
}

export function toDegrees([west, south, east, north]: Box): Box {
  const latitude = (y: number): number => Math.asin(Math.tanh(y / RADIUS)) / RADIANS;
  return [west / RADIUS / RADIANS, latitude(south), east / RADIUS / RADIANS, latitude(north)];
}

/** The copy of `x` that is nearest to `near` in a world that repeats. */
export const nearestCopy = (x: number, near: number): number => x + WORLD * Math.round((near - x) / WORLD);

function circle([x, y]: Position, hectares: number): Position[] {
  const radius = Math.sqrt((hectares * 10_000) / Math.PI);
  const [east, north] = metresPerDegree(y);
  return Array.from({ length: CIRCLE_STEPS }, (_, step) => {
    const angle = (2 * Math.PI * step) / CIRCLE_STEPS;
    return [x + (radius * Math.cos(angle)) / east, y + (radius * Math.sin(angle)) / north];
  });
}

/** The rings to draw, in degrees. A point is the circle that is screened for it. */
export function ringsOf(geometry: Geometry, hectares?: number | null): Position[][] {
  if (geometry.type === 'Polygon') return geometry.coordinates;
  const points = pointsOf(geometry);
  const each = hectares && polygonsOf(geometry).length === 0 ? hectares / points.length : ASSUMED_HECTARES;
  const lines = membersOf(geometry).flatMap((member) => {
    if (member.type === 'LineString') return [member.coordinates];
    return member.type === 'MultiLineString' ? member.coordinates : [];
  });
  return [...polygonsOf(geometry).flat(), ...points.map((point) => circle(point, each)), ...lines];
}

/** The box around a plot in web Mercator, running past the edge of the world if the plot does. */
export function mercatorBox(geometry: Geometry, hectares?: number | null): Box {
  const box = emptyBox();
  forEachPosition({ type: 'MultiLineString', coordinates: ringsOf(geometry, hectares) }, ([x, y]) => {
    extendBoxOnGlobe(box, x, y);
  });
  return [mercatorX(box[0]), mercatorY(box[1]), mercatorX(box[2]), mercatorY(box[3])];
}

/** A picture's place in web Mercator, and its size in pixels. */
export interface Frame {
  box: Box;
  width: number;
  height: number;
}

/** A frame in whose middle the box takes up `share`, and which is at least `least` metres high. */
export function frameAround(box: Box, width: number, height: number, share: number, least = 1): Frame {
  const scale = Math.max((box[2] - box[0]) / width / share, (box[3] - box[1]) / height / share, least / height);
  const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
  const [dx, dy] = [(scale * width) / 2, (scale * height) / 2];
  return { box: [x - dx, y - dy, x + dx, y + dy], width, height };
}

/** Traces rings in a frame's pixels, leaving out vertices within half a pixel of the one before. */
export function trace(
  rings: Position[][],
  { box, width }: Frame,
  pen: Pick<CanvasPath, 'moveTo' | 'lineTo' | 'closePath'>,
): void {
  const scale = width / (box[2] - box[0]);
  const middle = (box[0] + box[2]) / 2;
  for (const ring of rings) {
    let lastX = NaN;
    let lastY = NaN;
    for (const position of ring) {
      const x = (nearestCopy(mercatorX(position[0]), middle) - box[0]) * scale;
      const y = (box[3] - mercatorY(position[1])) * scale;
      if (Number.isNaN(lastX)) pen.moveTo(x, y);
      else if (Math.abs(x - lastX) + Math.abs(y - lastY) < 0.5) continue;
      else pen.lineTo(x, y);
      lastX = x;
      lastY = y;
    }
    pen.closePath();
  }
}

export function svgPath(rings: Position[][], frame: Frame): string {
  let path = '';
  const command = (letter: string) => (x: number, y: number) => (path += `${letter}${x.toFixed(1)} ${y.toFixed(1)}`);
  trace(rings, frame, { moveTo: command('M'), lineTo: command('L'), closePath: () => (path += 'z') });
  return path;
}
