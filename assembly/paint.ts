// A geometry as a picture, for the masks and weights of imagery.
import { coverPlot, spanAt } from './coverage';
import { columns } from './lattice';
import { setF64 } from './memory';

/** Writes the share of each cell of the lattice that a plot covers, as float64. `out` starts out zero. */
export function paintCover(plot: i32, out: usize): void {
  for (let i = 0, spanCount = coverPlot(plot); i < spanCount; i++) {
    const span = spanAt(i);
    for (let column = span.start; column < span.end; column++) setF64(out, span.row * columns + column, span.cover);
  }
}
