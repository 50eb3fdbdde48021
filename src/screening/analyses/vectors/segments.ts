// Straight segments in longitude and latitude, found by place.
import Flatbush from 'flatbush';
import type { Position } from 'geojson';
import { metresPerDegree } from '../../../geo/area.js';
import type { Box } from '../../../geo/box.js';
import { nearestTurn } from '../../../geo/turn.js';

/** The point of a segment that is nearest to some position. */
export interface Nearest {
  segment: number;
  /** How far along the segment it is, from 0 to 1. */
  share: number;
  position: Position;
  metres: number;
}

/** Metres between nearby positions, on the ellipsoid. */
export function metresBetween(lon0: number, lat0: number, lon1: number, lat1: number): number {
  const [perLon, perLat] = metresPerDegree((lat0 + lat1) / 2);
  return Math.hypot((nearestTurn(lon1, lon0) - lon0) * perLon, (lat1 - lat0) * perLat);
}

/** The box that reaches `metres` beyond another on every side. */
export function widenBox([west, south, east, north]: Box, metres: number): Box {
  const dy = metres / metresPerDegree((south + north) / 2)[1];
  const dx = Math.min(180, metres / metresPerDegree(Math.min(89.9, Math.max(-south, north)))[0]);
  return [west - dx, south - dy, east + dx, north + dy];
}

/** An index of `count` boxes. Flatbush cannot be empty, and knows nothing of the line at 180°. */
export function indexBoxes(count: number, boxOf: (item: number) => Box): (box: Box) => number[] {
  if (count === 0) return () => [];
  const index = new Flatbush(count);
  for (let item = 0; item < count; item++) index.add(...boxOf(item));
  index.finish();
  return ([west, south, east, north]) =>
    [0, -360, 360].flatMap((turn) =>
      west + turn > index.maxX || east + turn < index.minX ? [] : index.search(west + turn, south, east + turn, north),
    );
}

/** Twice the signed area of a triangle: its sign is the side of a to b on which c lies. */
function side(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
}

/** Whether two segments cross. A line through a shared end counts as crossing one of the segments that meet there. */
function segmentsCross([ax, ay, bx, by]: Box, [cx, cy, dx, dy]: Box): boolean {
  if (side(ax, ay, bx, by, cx, cy) > 0 === side(ax, ay, bx, by, dx, dy) > 0) return false;
  return side(cx, cy, dx, dy, ax, ay) > 0 !== side(cx, cy, dx, dy, bx, by) > 0;
}

function boxOfSegment([x0, y0, x1, y1]: Box): Box {
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
}

export class Segments {
  readonly count: number;
  /** The segments whose boxes meet a box. */
  readonly within: (box: Box) => number[];
  private readonly xy: ArrayLike<number>;
  private readonly nodes: ArrayLike<number>;

  /** `nodes` has both ends of each segment, as places in `xy`. */
  constructor(xy: ArrayLike<number>, nodes: ArrayLike<number>) {
    this.xy = xy;
    this.nodes = nodes;
    this.count = nodes.length / 2;
    this.within = indexBoxes(this.count, (segment) => boxOfSegment(this.ends(segment)));
  }

  /** The longitude and latitude of both ends, in the turn of the globe that is nearest to `lon`. */
  ends(segment: number, lon?: number): Box {
    const { xy, nodes } = this;
    const [from, to] = [2 * nodes[2 * segment], 2 * nodes[2 * segment + 1]];
    const start = nearestTurn(xy[from], lon ?? xy[from]);
    return [start, xy[from + 1], nearestTurn(xy[to], start), xy[to + 1]];
  }

  /** The nearest point of each segment that comes within `radius` metres, nearest first. */
  near([lon, lat]: Position, radius: number): Nearest[] {
    const [perLon, perLat] = metresPerDegree(lat);
    const found = this.within(widenBox([lon, lat, lon, lat], radius)).map((segment): Nearest => {
      const [x0, y0, x1, y1] = this.ends(segment, lon);
      const [dx, dy] = [(x1 - x0) * perLon, (y1 - y0) * perLat];
      const along = ((lon - x0) * perLon * dx + (lat - y0) * perLat * dy) / (dx * dx + dy * dy);
      const share = Math.min(1, Math.max(0, along || 0));
      const position = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
      return { segment, share, position, metres: metresBetween(lon, lat, position[0], position[1]) };
    });
    return found.filter(({ metres }) => metres <= radius).sort((a, b) => a.metres - b.metres || a.segment - b.segment);
  }

  /** Metres to the nearest segment; infinite if there is none within `radius`. */
  distance(position: Position, radius: number): number {
    for (let reach = Math.min(250, radius); ; reach = Math.min(2 * reach, radius)) {
      const [nearest] = this.near(position, reach);
      if (nearest || reach === radius) return nearest?.metres ?? Infinity;
    }
  }

  /** Whether any segment crosses the straight line between two positions. */
  separate(from: Position, to: Position): boolean {
    const line: Box = [from[0], from[1], to[0], to[1]];
    return this.within(boxOfSegment(line)).some((segment) => segmentsCross(line, this.ends(segment, from[0])));
  }
}
