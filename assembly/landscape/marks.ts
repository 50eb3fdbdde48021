// Gathers what several layers say of each cell as bits of one byte, its marks.
import { NO_DATA, YES } from '../codes';
import { addF64, f64At, greater, lesser, Scratch } from '../memory';
import { firstPart, firstRing, ringSign, ringStart } from '../shapes';

const LANES = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
const windings = new Scratch();

@inline export function addMark(marks: usize, cell: usize, bits: i32): void {
  store<u8>(marks + cell, load<u8>(marks + cell) | <u8>bits);
}

@inline function clamp(value: f64, limit: i32): i32 {
  return <i32>lesser(limit, greater(0, value));
}

function windRing(start: usize, end: usize, sign: i32, width: i32, height: i32): void {
  for (let at = start; at + 16 < end; at += 16) {
    const x0 = f64At(at, 0);
    const y0 = f64At(at, 1);
    const y1 = f64At(at, 3);
    const slope = (f64At(at, 2) - x0) / (y1 - y0);
    const turn = y1 > y0 ? -sign : sign;
    const last = clamp(ceil(greater(y0, y1) - 0.5), height);
    for (let row = clamp(ceil(lesser(y0, y1) - 0.5), height); row < last; row++) {
      const column = clamp(ceil(x0 + slope * (row + 0.5 - y0) - 0.5), width);
      const cell = windings.start + 2 * (row * (width + 1) + column);
      store<i16>(cell, load<i16>(cell) + <i16>turn);
    }
  }
}

/** Marks the cells whose centre is in the first plot of the shapes, which are in columns and rows. Parts may overlap. */
export function markCentres(marks: usize, width: i32, height: i32, bit: i32): void {
  const bytes = 2 * (width + 1) * height;
  memory.fill(windings.reserve(bytes), 0, bytes);
  for (let part = firstPart(0); part < firstPart(1); part++) {
    for (let ring = firstRing(part); ring < firstRing(part + 1); ring++) {
      windRing(ringStart(ring), ringStart(ring + 1), <i32>ringSign(ring, ring == firstRing(part)), width, height);
    }
  }
  for (let row = 0; row < height; row++) {
    const turns = windings.start + 2 * row * (width + 1);
    for (let column = 0, winding = 0; column < width; column++) {
      winding += load<i16>(turns + 2 * column);
      addMark(marks, row * width + column, select(bit, 0, winding > 0));
    }
  }
}

/** Sixteen codes as bytes, with every yes alike. */
@inline function answersAt(codes: usize): v128 {
  const yes = i16x8.splat(YES);
  return i8x16.narrow_i16x8_u(i16x8.min_u(v128.load(codes), yes), i16x8.min_u(v128.load(codes, 16), yes));
}

/**
 * Sets `dataBit` where a plane of codes has data, and `yesBit` where it says yes and the plane `unless`, if not 0, does
 * not. Cells that have `skipBit` are left alone.
 */
export function markCodes(marks: usize, codes: usize, unless: usize, cells: usize, skipBit: i32, dataBit: i32, yesBit: i32): void {
  const yes = i8x16.splat(<i8>YES);
  for (let cell: usize = 0; cell < cells; cell += 16) {
    const known = v128.load(marks + cell);
    const said = answersAt(codes + 2 * cell);
    const denied = unless ? i8x16.eq(answersAt(unless + 2 * cell), yes) : i8x16.splat(0);
    const bits = v128.or(
      v128.and(i8x16.ne(said, i8x16.splat(<i8>NO_DATA)), i8x16.splat(<i8>dataBit)),
      v128.and(v128.andnot(i8x16.eq(said, yes), denied), i8x16.splat(<i8>yesBit)),
    );
    const isOpen = i8x16.eq(v128.and(known, i8x16.splat(<i8>skipBit)), i8x16.splat(0));
    const isOwn = i8x16.lt_u(LANES, i8x16.splat(<i8>min(16, cells - cell)));
    v128.store(marks + cell, v128.or(known, v128.and(bits, v128.and(isOpen, isOwn))));
  }
}

/** What `markValues` is told of a probability, and what it adds to. The count in each of its bins follows. */
@unmanaged
class Tally {
  /** The values that stand for 0 and 1, and the one above which a cell is a yes. */
  low: f64;
  high: f64;
  threshold: f64;
  least: f64;
  greatest: f64;
}

/** As `markCodes` for float64 values, in the cells that have `withinBit`. It counts them in `bins` even steps. */
export function markValues(marks: usize, values: usize, cells: i32, withinBit: i32, skipBit: i32, dataBit: i32, yesBit: i32, bins: i32, tally: Tally): void {
  const perUnit = bins / (tally.high - tally.low);
  const threshold = tally.threshold;
  let least = tally.least;
  let greatest = tally.greatest;
  for (let cell = 0; cell < cells; cell++) {
    const value = f64At(values, cell);
    if ((load<u8>(marks + cell) & (withinBit | skipBit)) != withinBit || isNaN(value)) continue;
    addMark(marks, cell, dataBit | select(yesBit, 0, value > threshold));
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (bins == 0) continue;
    // A step holds its upper end, so that "above a step's end" parts the counts exactly as it parts the cells.
    const bin = clamp(ceil((value - tally.low) * perUnit - 1e-5) - 1, bins - 1);
    addF64(changetype<usize>(tally) + offsetof<Tally>(), bin, 1);
  }
  tally.least = least;
  tally.greatest = greatest;
}
