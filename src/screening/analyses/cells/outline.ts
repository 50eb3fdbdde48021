// In a worker: runs of cells as polygons in longitude and latitude.
import type { Kernels } from '../../../core/kernels.js';
import { LON_LAT, type Frame, type Grid } from '../../../geo/frame.js';
import { ShapesBuilder, type Shapes } from '../../../geo/shapes.js';
import { nearestTurn } from '../../../geo/turn.js';
import { RUN } from './marks.js';

/** In a projection a longer edge, in cells, gets more vertices, so that it keeps to its grid line within millimetres. */
const LONGEST_EDGE = 16;
/** 4.1234500000000001 says no more than 4.12345, and takes twice the room. A micrometre is about 1e-11°. */
const tidy = (degrees: number): number => Math.round(degrees * 1e12) / 1e12;

function toLonLat(
  { xy, rings, parts }: Record<'xy' | 'rings' | 'parts', Int32Array>,
  frame: Frame,
  grid: Grid,
): Shapes {
  const builder = new ShapesBuilder(xy.length / 2);
  const place = (column: number, row: number): [number, number] =>
    frame.inverse(grid.left + column * grid.dx, grid.top - row * grid.dy);
  for (let part = 0; part + 1 < parts.length; part++) {
    const first = 2 * rings[parts[part]];
    const reference = nearestTurn(place(xy[first], xy[first + 1])[0], 0);
    for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
      for (let at = 2 * rings[ring]; at < 2 * rings[ring + 1]; at += 2) {
        const isStraight = frame === LON_LAT || at === 2 * rings[ring];
        const [dx, dy] = isStraight ? [0, 0] : [xy[at] - xy[at - 2], xy[at + 1] - xy[at - 1]];
        const steps = Math.ceil(Math.abs(dx + dy) / LONGEST_EDGE) || 1;
        for (let left = steps - 1; left >= 0; left--) {
          const [lon, lat] = place(xy[at] - (dx * left) / steps, xy[at + 1] - (dy * left) / steps);
          builder.addVertex(tidy(nearestTurn(lon, reference)), tidy(lat));
        }
      }
      builder.endRing();
    }
    builder.endPart();
    builder.endPlot();
  }
  return builder.finish();
}

/** One plot for each patch, and the runs of the patches that reach `openRow`, which are not traced. */
export function outline(
  kernels: Kernels,
  runs: Int32Array,
  frame: Frame,
  grid: Grid,
  openRow = -(2 ** 31),
): { shapes: Shapes; open: Int32Array } {
  return kernels.withArena((arena) => {
    const count = runs.length / RUN;
    const list = arena.put(runs);
    const [xy, rings, parts, kept] = [40 * count, 4 * count + 4, 4 * count + 4, 4].map((bytes) =>
      arena.allocate(bytes),
    );
    const patches = kernels.call.tracePatches(list, count, openRow, xy, rings, parts, kept);
    const partStarts = kernels.int32(parts, patches + 1);
    const ringStarts = kernels.int32(rings, partStarts[patches] + 1);
    const vertices = kernels.int32(xy, 2 * ringStarts[ringStarts.length - 1]);
    return {
      shapes: toLonLat({ xy: vertices, rings: ringStarts, parts: partStarts }, frame, grid),
      open: kernels.int32(list, RUN * kernels.int32(kept, 1)[0]).slice(),
    };
  });
}
