// Every statistic of `zonal`, cell by cell over the overlay: for mosaics, masks, weights, areas and distributions.
import { coverPlot, spanAt } from './coverage';
import { beginTally, endTally, tally } from './distribution';
import { columnLines, columnWeight, dust, rowLines, rowWeight } from './lattice';
import { f64At, greater, lesser } from './memory';
import { Moments } from './moments';
import { planeWithData, valueAt } from './overlay';

const VALUES = 0;
const WEIGHTS = 1;

/** One plot's figures, as `Moment` in src/zonal/statistics/partials.ts. */
@unmanaged
class Statistics extends Moments {
  area: f64;
  validArea: f64;
  /** Inside the raster, with or without data. */
  insideArea: f64;
  areaSum: f64;
  weight: f64;
  weightedSum: f64;
  distinct: f64;
}

function measure(plot: i32, out: Statistics, inside: usize, insideStride: i32, weighted: bool, tallied: bool): void {
  let pivot = NaN;
  let distances = 0.0;
  let squares = 0.0;
  out.min = Infinity;
  out.max = -Infinity;
  for (let i = 0, spanCount = coverPlot(plot); i < spanCount; i++) {
    const span = spanAt(i);
    const row = span.row;
    const height = f64At(rowLines, row) - f64At(rowLines, row + 1);
    for (let column = span.start; column < span.end; column++) {
      const area = span.cover * rowWeight(row) * columnWeight(column);
      const plane = planeWithData(VALUES, row, column);
      const value = plane.valueAt(row, column);
      out.area += area;
      if (!isNaN(value) || load<u8>(inside + row * insideStride + column)) out.insideArea += area;
      if (isNaN(value)) continue;

      // A lattice cell may be only part of the raster's cell, and counts as that part.
      const share = (height * (f64At(columnLines, column + 1) - f64At(columnLines, column))) / plane.cellSize;
      const count = span.cover * (share > 1 - dust ? 1 : share);
      if (isNaN(pivot)) pivot = value;
      out.count += count;
      out.sum += count * value;
      distances += count * (value - pivot);
      squares += count * (value - pivot) * (value - pivot);
      out.min = lesser(out.min, value);
      out.max = greater(out.max, value);
      out.validArea += area;
      out.areaSum += area * value;
      if (tallied) tally(value, count, area);
      const weight = weighted ? count * valueAt(WEIGHTS, row, column) : NaN;
      if (isNaN(weight)) continue;
      out.weight += weight;
      out.weightedSum += weight * value;
    }
  }
  out.setSpread(squares, distances);
}

/** `results` starts out zero. `inside` has a byte for each cell of the lattice, `insideStride` to a row: 1 within a tile. */
export function measureStatistics(plots: i32, inside: usize, insideStride: i32, weighted: bool, tallied: bool, results: usize): void {
  for (let plot = 0; plot < plots; plot++) {
    const out = changetype<Statistics>(results + plot * offsetof<Statistics>());
    if (tallied) beginTally(plot == 0);
    measure(plot, out, inside, insideStride, weighted, tallied);
    if (tallied) out.distinct = endTally();
  }
}
