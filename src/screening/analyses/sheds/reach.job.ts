import { LON_LAT, type Grid } from '../../../geo/frame.js';
import { arraysOf, type Shapes } from '../../../geo/shapes.js';
import { moving, type JobContext } from '../../../zonal/job.js';
import { Marks } from '../cells/marks.js';
import { outline } from '../cells/outline.js';
import { Segments } from '../vectors/segments.js';

export interface ReachTask {
  grid: Grid;
  width: number;
  height: number;
  /**
   * For each piece of road: the longitude and latitude of both ends, the seconds from each end to the facility, and the
   * seconds that it takes to drive the whole piece towards each end. Any of the seconds may be infinite.
   */
  roads: Float64Array;
  /** Both ends of each barrier. */
  barriers: Float64Array;
  /** How far the land of a road reaches, in cells, and how long it takes to cross one. */
  reach: number;
  secondsPerCell: number;
  /** Seconds. */
  limits: number[];
}

const PIECE = 8;
const SAMPLES_PER_CELL = 2;

/** Gives each cell that a road passes the least time of the road in it. */
function seedRoads({ grid, width, height, roads, barriers }: ReachTask, times: Float32Array, walls: Uint8Array): void {
  const water = new Segments(
    barriers,
    Uint32Array.from({ length: barriers.length / 2 }, (_, node) => node),
  );
  const lonLat = (x: number, y: number): number[] => [grid.left + x * grid.dx, grid.top - y * grid.dy];

  /** The nearest cell whose centre is on the same side of the water as a point, or -1. */
  const cellOf = (x: number, y: number): number => {
    const [column, row] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
    if (column < 0 || row < 0 || column + 1 >= width || row + 1 >= height) return -1;
    const square = row * width + column;
    if ((walls[square] | walls[square + 1] | walls[square + width]) === 0) return Math.floor(y) * width + Math.floor(x);
    const nearest = [0, 1, 2, 3]
      .map((corner) => [column + (corner & 1) + 0.5, row + (corner >> 1) + 0.5])
      .sort((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y))
      .find((centre) => !water.separate(lonLat(x, y), lonLat(centre[0], centre[1])));
    return nearest ? Math.floor(nearest[1]) * width + Math.floor(nearest[0]) : -1;
  };

  for (let at = 0; at < roads.length; at += PIECE) {
    const [x, y] = [(roads[at] - grid.left) / grid.dx, (grid.top - roads[at + 1]) / grid.dy];
    const [dx, dy] = [(roads[at + 2] - roads[at]) / grid.dx, (roads[at + 1] - roads[at + 3]) / grid.dy];
    const steps = Math.ceil(SAMPLES_PER_CELL * Math.hypot(dx, dy)) || 1;
    for (let step = 0; step <= steps; step++) {
      const share = step / steps;
      const cell = cellOf(x + share * dx, y + share * dy);
      // At its very end a piece takes no time, even where it may not be driven that way.
      const time = Math.min(
        roads[at + 4] + (share * roads[at + 6] || 0),
        roads[at + 5] + ((1 - share) * roads[at + 7] || 0),
      );
      if (cell >= 0 && !(times[cell] <= time)) times[cell] = time;
    }
  }
}

/** The land from which the facility is reached within each limit, a polygon to a plot. */
export default function reach(task: ReachTask, { kernels }: JobContext): Shapes[] {
  const { grid, width, height, barriers } = task;
  const cells = width * height;
  const sheds = kernels.withArena((arena) => {
    const marks = new Marks(arena, [0, 0, width, height]);
    const times = arena.allocate(4 * cells);
    const steps = arena.allocate(2 * cells);
    const inCells = barriers.map((value, at) =>
      at % 2 ? (grid.top - value) / grid.dy : (value - grid.left) / grid.dx,
    );
    // The marks' bytes hold the walls until the spreading is done.
    kernels.call.blockMoves(marks.address, width, height, arena.put(inCells), barriers.length / 4);
    seedRoads(
      task,
      new Float32Array(kernels.call.memory.buffer, times, cells).fill(NaN),
      kernels.bytes(marks.address, cells),
    );
    kernels.call.spreadFromRoads(marks.address, times, steps, width, height, task.reach);
    return task.limits.map((limit) => {
      kernels.call.markReached(marks.address, cells, task.secondsPerCell, limit);
      return outline(kernels, marks.listRuns(1, 1).slice(), LON_LAT, grid).shapes;
    });
  });
  return moving(sheds, sheds.flatMap(arraysOf));
}
