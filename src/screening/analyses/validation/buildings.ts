import type { Position } from 'geojson';
import { geometryArea } from '../../../geo/area.js';
import { emptyBox, extendBox, type Box } from '../../../geo/box.js';
import { nearestTurn } from '../../../geo/turn.js';
import { pointsOf, polygonal, polygonsOf } from '../../../geo/walk.js';
import type { PlotInput } from '../../../plots/options.js';
import { readVectors, type VectorOptions } from '../vectors/read.js';
import { indexBoxes, metresBetween, widenBox } from '../vectors/segments.js';

/** Square metres that a building without a footprint is taken to cover. */
const POINT_BUILDING = 25;

/** Gives the square metres of each building whose box comes within some metres of a position. */
export async function loadBuildings(
  input: PlotInput,
  options: VectorOptions,
): Promise<(position: Position, radius: number) => number[]> {
  const boxes: number[] = [];
  const areas: number[] = [];
  const add = (positions: Position[], area: number): void => {
    const box = emptyBox();
    for (const [lon, lat] of positions) extendBox(box, nearestTurn(lon, positions[0][0]), lat);
    boxes.push(...box);
    areas.push(area);
  };
  for await (const features of readVectors(input, 'buildings', options)) {
    for (const { geometry } of features) {
      for (const rings of polygonsOf(geometry)) add(rings[0], 10_000 * geometryArea(polygonal([rings])));
      for (const point of pointsOf(geometry)) add([point], POINT_BUILDING);
    }
  }
  const boxOf = (building: number): Box => boxes.slice(4 * building, 4 * building + 4) as Box;
  const within = indexBoxes(areas.length, boxOf);
  return ([lon, lat], radius) => {
    const isNear = (building: number): boolean => {
      const [west, south, east, north] = boxOf(building);
      const x = nearestTurn(lon, west);
      return metresBetween(x, lat, Math.min(east, Math.max(west, x)), Math.min(north, Math.max(south, lat))) <= radius;
    };
    return within(widenBox([lon, lat, lon, lat], radius))
      .filter(isNear)
      .map((building) => areas[building]);
  };
}
