// The distance from the outlines of plots to the nearest of some runs, each taken as the rectangle that it is.
import { f64At, greater, lesser, setF64 } from '../memory';
import { firstPart, firstRing, ringStart } from '../shapes';
import { Run, runAt } from './runs';

// Metres in a column and in a row, at the current plot.
let scaleX = 0.0;
let scaleY = 0.0;

@inline function squaredGap(west: f64, north: f64, east: f64, south: f64, run: Run): f64 {
  const x = scaleX * greater(0, greater(<f64>run.start - east, west - <f64>run.end));
  const y = scaleY * greater(0, greater(<f64>run.row - south, north - <f64>(run.row + 1)));
  return x * x + y * y;
}

@inline function squaredToEdge(column: i32, row: i32, edge: usize): f64 {
  const x = scaleX * (column - f64At(edge, 0));
  const y = scaleY * (row - f64At(edge, 1));
  const dx = scaleX * (f64At(edge, 2) - f64At(edge, 0));
  const dy = scaleY * (f64At(edge, 3) - f64At(edge, 1));
  const along = dx == 0 && dy == 0 ? 0 : lesser(1, greater(0, (x * dx + y * dy) / (dx * dx + dy * dy)));
  return (x - along * dx) * (x - along * dx) + (y - along * dy) * (y - along * dy);
}

/** Shapes that do not overlap are nearest at a corner of one of them. */
function squaredToRing(start: usize, end: usize, run: Run, best: f64): f64 {
  for (let at = start; at < end; at += 16) {
    best = lesser(best, squaredGap(f64At(at, 0), f64At(at, 1), f64At(at, 0), f64At(at, 1), run));
    if (at + 16 == end) break;
    best = lesser(best, lesser(squaredToEdge(run.start, run.row, at), squaredToEdge(run.end, run.row, at)));
    best = lesser(best, lesser(squaredToEdge(run.start, run.row + 1, at), squaredToEdge(run.end, run.row + 1, at)));
  }
  return best;
}

function firstRunFrom(runs: usize, count: i32, row: f64): i32 {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >> 1;
    if (<f64>runAt(runs, middle).row < row) low = middle + 1;
    else count = middle;
  }
  return low;
}

function searchRing(start: usize, end: usize, runs: usize, count: i32, best: f64): f64 {
  let low = v128.load(start);
  let high = low;
  for (let at = start; at < end; at += 16) {
    low = f64x2.pmin(low, v128.load(at));
    high = f64x2.pmax(high, v128.load(at));
  }
  const west = f64x2.extract_lane(low, 0);
  const north = f64x2.extract_lane(low, 1);
  const east = f64x2.extract_lane(high, 0);
  const south = f64x2.extract_lane(high, 1);
  // Southwards and then northwards from the ring, each until the rows alone are farther than the best so far.
  const middle = firstRunFrom(runs, count, north);
  for (let step = 1; step >= -1; step -= 2) {
    for (let index = step > 0 ? middle : middle - 1; index >= 0 && index < count; index += step) {
      const run = runAt(runs, index);
      if (squaredGap(-Infinity, north, Infinity, south, run) >= best) break;
      if (squaredGap(west, north, east, south, run) < best) best = squaredToRing(start, end, run, best);
    }
  }
  return best;
}

/**
 * Lowers each plot's figure in `distances` to the metres from its outline to the nearest run, if that is less.
 * The shapes are in columns and rows, and `scales` has the metres in a column and in a row at each plot.
 */
export function shortenDistances(plots: i32, scales: usize, runs: usize, count: i32, distances: usize): void {
  for (let plot = 0; plot < plots; plot++) {
    scaleX = f64At(scales, 2 * plot);
    scaleY = f64At(scales, 2 * plot + 1);
    const known = f64At(distances, plot) * f64At(distances, plot);
    let best = known;
    for (let ring = firstRing(firstPart(plot)); ring < firstRing(firstPart(plot + 1)); ring++) {
      best = searchRing(ringStart(ring), ringStart(ring + 1), runs, count, best);
    }
    if (best < known) setF64(distances, plot, sqrt(best));
  }
}
