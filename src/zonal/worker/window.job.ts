import { PlotproofError, type Fault } from '../../core/errors.js';
import { Arena } from '../../core/kernels.js';
import type { Box } from '../../geo/box.js';
import { moving, type JobContext } from '../job.js';
import type { Tile } from '../overlay/tile.js';
import { InputReader } from './input-reader.js';

export interface Window {
  tile: Tile;
  /** Not empty. Rows count from the north, and cells outside the tile have no data. */
  cells: Box;
}

/** The values of each window, row after row, with NaN for no data. Other jobs may call it too. */
export default async function readWindows(windows: Window[], context: JobContext): Promise<Float64Array[]> {
  const arena = new Arena(context.kernels);
  const reader = new InputReader(
    windows.map(({ tile }) => ({ tiles: [tile], hasGaps: false })),
    arena,
    context,
  );
  const planes = await Promise.all(
    windows.map(({ cells }, i) => reader.read(i, reader.sheets[i][0], Float64Array.from(cells))),
  );
  const values = planes.map((plane) => new Float64Array(plane.copyOut().buffer));
  arena.free();
  const fault: Fault | undefined = reader.faults.find(({ size }) => size > 0)?.get(0);
  if (fault) throw new PlotproofError(fault.code, fault.message);
  return moving(values, values);
}
