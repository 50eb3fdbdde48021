// Gives each cell near a road the travel time of the nearest road cell, and its distance from it.
//
// Land goes with its nearest road, not its quickest. So the far bank of a river that no map shows still belongs to its
// own roads, and stays out of a shed until those are reached.
import { f64At, greater, i32At, lesser, Scratch, setI32 } from '../memory';
import { addMark } from './marks';

// Whole numbers in nearly the ratio of a cell's side to its diagonal, so that cells can queue in buckets by distance.
const SIDE = 12;
const DIAGONAL = 17;
const BUCKETS = DIAGONAL + 1;
const UNREACHED = 0xffff;

// A cell's walls: the moves from its centre that cross a barrier.
const EAST = 1;
const SOUTH = 2;

const buckets = memory.data(4 * BUCKETS, 4);
const bucketSizes = memory.data(4 * BUCKETS, 4);

let walls: usize = 0;
let times: usize = 0;
let distances: usize = 0;

/** Walls off the moves along one axis that a segment crosses. `u` counts along that axis and `v` across it. */
function crossLines(u0: f64, v0: f64, u1: f64, v1: f64, uCells: i32, vCells: i32, uStep: i32, vStep: i32, wall: i32): void {
  const last = <i32>lesser(vCells, ceil(greater(v0, v1) - 0.5));
  for (let line = <i32>greater(0, ceil(lesser(v0, v1) - 0.5)); line < last; line++) {
    const before = floor(u0 + ((u1 - u0) * (line + 0.5 - v0)) / (v1 - v0) - 0.5);
    if (before >= 0 && before < uCells) addMark(walls, <i32>before * uStep + line * vStep, wall);
  }
}

/** `segments` has the column and row of both ends of each barrier. `plane` starts out zero. */
export function blockMoves(plane: usize, width: i32, height: i32, segments: usize, count: i32): void {
  walls = plane;
  for (let at = segments, end = at + 32 * count; at < end; at += 32) {
    crossLines(f64At(at, 0), f64At(at, 1), f64At(at, 2), f64At(at, 3), width, height, 1, width, EAST);
    crossLines(f64At(at, 1), f64At(at, 0), f64At(at, 3), f64At(at, 2), height, width, width, 1, SOUTH);
  }
}

@inline function bucketAt(index: i32): Scratch {
  return changetype<Scratch>(<usize>i32At(buckets, index));
}

function offer(cell: i32, distance: i32, time: f32): void {
  const known = <i32>load<u16>(distances + 2 * cell);
  if (distance > known || (distance == known && time >= load<f32>(times + 4 * cell))) return;
  store<f32>(times + 4 * cell, time);
  if (distance == known) return;
  store<u16>(distances + 2 * cell, <u16>distance);
  const bucket = distance % BUCKETS;
  const size = i32At(bucketSizes, bucket);
  setI32(bucketAt(bucket).reserve((size + 1) << 2), size, cell);
  setI32(bucketSizes, bucket, size + 1);
}

@inline function isOpen(cell: i32, wall: i32): bool {
  return (load<u8>(walls + cell) & wall) == 0;
}

function expand(cell: i32, width: i32, height: i32, distance: i32, limit: i32): void {
  const time = load<f32>(times + 4 * cell);
  const row = cell / width;
  const column = cell - row * width;
  if (row == 0 || column == 0 || row == height - 1 || column == width - 1 || distance + SIDE > limit) return;
  if (isOpen(cell, EAST)) offer(cell + 1, distance + SIDE, time);
  if (isOpen(cell - 1, EAST)) offer(cell - 1, distance + SIDE, time);
  if (isOpen(cell, SOUTH)) offer(cell + width, distance + SIDE, time);
  if (isOpen(cell - width, SOUTH)) offer(cell - width, distance + SIDE, time);
  if (distance + DIAGONAL > limit) return;
  for (let corner = 0; corner < 4; corner++) {
    // A diagonal is open if no barrier enters the square of four centres that it crosses.
    const square = cell - (corner & 1) - (corner >> 1) * width;
    if (!isOpen(square, EAST | SOUTH) || !isOpen(square + 1, SOUTH) || !isOpen(square + width, EAST)) continue;
    offer(2 * square + width + 1 - cell, distance + DIAGONAL, time);
  }
}

/**
 * `seconds` has a float32 for each cell: the time of its road (infinite for one that is never reached), or NaN without
 * a road. It is filled in up to `reach` cells from the roads. `steps` takes two bytes for each cell.
 */
export function spreadFromRoads(wallPlane: usize, seconds: usize, steps: usize, width: i32, height: i32, reach: f64): void {
  walls = wallPlane;
  times = seconds;
  distances = steps;
  for (let i = 0; i < BUCKETS; i++) if (i32At(buckets, i) == 0) setI32(buckets, i, changetype<i32>(new Scratch()));
  memory.fill(distances, 0xff, 2 * width * height);
  for (let cell = 0; cell < width * height; cell++) {
    const time = load<f32>(times + 4 * cell);
    if (!isNaN(time)) offer(cell, 0, time);
  }
  const limit = <i32>lesser(reach * SIDE, UNREACHED - 1);
  for (let distance = 0; distance <= limit; distance++) {
    const bucket = distance % BUCKETS;
    for (let i = 0; i < i32At(bucketSizes, bucket); i++) {
      const cell = i32At(bucketAt(bucket).start, i);
      if (<i32>load<u16>(distances + 2 * cell) == distance) expand(cell, width, height, distance, limit);
    }
    setI32(bucketSizes, bucket, 0);
  }
}

/** After `spreadFromRoads`: sets each cell's marks to 1 if it is reached within `limit` seconds, else to 0. */
export function markReached(marks: usize, cells: i32, secondsPerCell: f64, limit: f64): void {
  for (let cell = 0; cell < cells; cell++) {
    const offRoad = (<f64>load<u16>(distances + 2 * cell) * secondsPerCell) / SIDE;
    store<bool>(marks + cell, <f64>load<f32>(times + 4 * cell) + offRoad <= limit);
  }
}
