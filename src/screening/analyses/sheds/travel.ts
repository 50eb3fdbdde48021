// Travel-time sheds over a road network.
import type { Geometry, Position } from 'geojson';
import { pace } from '../../../core/run.js';
import { metresPerDegree } from '../../../geo/area.js';
import { extendBox, type Box } from '../../../geo/box.js';
import { cellCount, cellsUnder } from '../../../geo/cells.js';
import type { Grid } from '../../../geo/frame.js';
import { plotCount, polygonOf } from '../../../geo/shapes.js';
import { polygonal } from '../../../geo/walk.js';
import type { Engine } from '../../../zonal/engine.js';
import { OFF_ROAD_SPEED } from '../roads/classes.js';
import { secondsFor, type RoadNetwork } from '../roads/network.js';
import { widenBox, type Nearest } from '../vectors/segments.js';
import { farFromRoad } from './failure.js';
import type reach from './reach.job.js';

/** Cells start this many metres wide, and double until a shed has no more than `MOST_CELLS`. */
const FINEST_CELL = 25;
const MOST_CELLS = 12_000_000;
/** How far the nearest road is looked for, to name its distance in an error. */
const SEARCH_METRES = 50_000;
/** Of a cell. It keeps cell centres off the round coordinates at which lines are often drawn. */
const OFFSET = 0.4142;

/** A grid over a box. Its lines depend only on the facility and the cell size, so that longer times only add cells. */
function gridOver(box: Box, [lon, lat]: Position): { grid: Grid; width: number; height: number; metres: number } {
  const [perLon, perLat] = metresPerDegree(lat);
  for (let metres = FINEST_CELL; ; metres *= 2) {
    const [dx, dy] = [metres / perLon, metres / perLat];
    const anchored = { left: lon - OFFSET * dx, top: lat + OFFSET * dy, dx, dy };
    const cells = cellsUnder(anchored, box, 0, 2);
    if (cellCount(cells) > MOST_CELLS) continue;
    const grid = { left: anchored.left + cells[0] * dx, top: anchored.top - cells[1] * dy, dx, dy };
    return { grid, width: cells[2] - cells[0], height: cells[3] - cells[1], metres };
  }
}

/** As `roads` in `ReachTask`. The entrance cuts its segment in two, and is joined to the facility. */
async function piecesIn(
  box: Box,
  network: RoadNetwork,
  position: Position,
  entrance: Nearest,
  seconds: Float64Array,
  signal: AbortSignal,
): Promise<Float64Array> {
  const { roads } = network.ways;
  const segments = network.roads.within(box).filter((segment) => segment !== entrance.segment);
  const pieces = new Float64Array(8 * (segments.length + 3));
  const describe = (segment: number): number[] => [
    ...network.roads.ends(segment, position[0]),
    ...[seconds[roads[2 * segment]], seconds[roads[2 * segment + 1]]],
    ...[network.secondsFrom(2 * segment + 1), network.secondsFrom(2 * segment)],
  ];
  for (const [index, segment] of segments.entries()) {
    if (index % 4096 === 0) await pace(signal);
    pieces.set(describe(segment), 8 * index);
  }
  const [x0, y0, x1, y1, first, second, backwards, forwards] = describe(entrance.segment);
  const { share } = entrance;
  const walk = secondsFor(entrance.metres, OFF_ROAD_SPEED);
  const around = [
    [x0, y0, ...entrance.position, first, walk, share * backwards, share * forwards],
    [...entrance.position, x1, y1, walk, second, (1 - share) * backwards, (1 - share) * forwards],
    [position[0], position[1], ...entrance.position, 0, walk, walk, walk],
  ];
  pieces.set(around.flat(), 8 * segments.length);
  return pieces;
}

/** The land from which a position is reached within each of the ascending `minutes`. */
export async function networkSheds(
  engine: Engine,
  network: RoadNetwork,
  position: Position,
  minutes: readonly number[],
  offRoad: number,
): Promise<Geometry[]> {
  const entrance = network.entrance(position, offRoad);
  if (!entrance) throw farFromRoad(network.roads.distance(position, Math.max(offRoad, SEARCH_METRES)), offRoad);
  const limits = minutes.map((time) => 60 * time);
  const { seconds, reached } = await network.timesTo(entrance, limits[limits.length - 1], engine.signal);

  const [lon, lat] = position;
  const driven: Box = [lon, lat, lon, lat];
  for (const segment of new Set([
    entrance.segment,
    ...reached.flatMap((node) => network.endsAt(node).map((end) => end >> 1)),
  ])) {
    const [x0, y0, x1, y1] = network.roads.ends(segment, lon);
    extendBox(driven, x0, y0);
    extendBox(driven, x1, y1);
  }
  // Land at the edge of the reach may be nearer to a road that lies as far again beyond it.
  const box = widenBox(driven, 2 * offRoad);
  const { grid, width, height, metres } = gridOver(box, position);
  const roads = await piecesIn(box, network, position, entrance, seconds, engine.signal);
  const barriers = Float64Array.from(
    network.barriers.flatMap((water) => water.within(box).flatMap((segment) => water.ends(segment, lon))),
  );
  const secondsPerCell = secondsFor(metres, OFF_ROAD_SPEED);
  const task = { grid, width, height, roads, barriers, reach: offRoad / metres, secondsPerCell, limits };
  const sheds = await engine.run<typeof reach>('reach', () => task, 1);
  return sheds.map((shapes) =>
    polygonal(Array.from({ length: plotCount(shapes) }, (_, part) => polygonOf(shapes, part))),
  );
}
