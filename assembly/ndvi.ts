// A normalized difference, its cloud mask and its weighted sums in one pass over each plot's cells.
import { NO } from './codes';
import { coverPlot, spanAt } from './coverage';
import { columnLines, columns, columnWeight, rowLines, rows, rowWeight } from './lattice';
import { f64At, Scratch, setF64 } from './memory';
import { firstPlane, gatherCodes, gatherValues, valueAt } from './overlay';

export { paintCover } from './paint';

/** One plot's figures, as `IndexSum` in src/imagery/ndvi/sums.ts. */
@unmanaged
class Sums {
  whole: f64;
  clear: f64;
  /** Of the index over the clear cells. */
  sum: f64;
}

const firsts = new Scratch();
const seconds = new Scratch();
const codes = new Scratch();
const spareCodes = new Scratch();

/** An input's values along a span: the plane's own row if that has them side by side, else a copy in `spare`. */
function valuesOf(input: i32, row: i32, start: i32, end: i32, spare: usize, mustCopy: bool): usize {
  const plane = firstPlane(input);
  const first = plane.offsetOf(start);
  const isRun = plane.next == 0 && plane.offsetOf(end - 1) - first == <usize>(end - 1 - start) << 3;
  if (isRun && !mustCopy) return plane.rowAt(row) + first;
  gatherValues(input, row, start, end, spare);
  return spare;
}

/** Gives each cell of the copied span that is not clear the values of another scene, whose first input is `input`. */
function fillFrom(input: i32, row: i32, start: i32, end: i32, masked: bool): void {
  if (masked) gatherCodes(input + 2, row, start, end, spareCodes.start, 2);
  for (let i = 0; i < end - start; i++) {
    const code = codes.start + (i << 1);
    if (load<u16>(code) == NO && !isNaN(f64At(firsts.start, i) + f64At(seconds.start, i))) continue;
    setF64(firsts.start, i, valueAt(input, row, start + i));
    setF64(seconds.start, i, valueAt(input + 1, row, start + i));
    if (masked) store<u16>(code, load<u16>(spareCodes.start + (i << 1)));
  }
}

function measure(plot: i32, scenes: i32, masked: bool, least: f64, scale: f64, out: Sums): void {
  const zero = f64x2.splat(0);
  const floor = f64x2.splat(least);
  let whole = zero;
  let clear = zero;
  let sum = zero;
  for (let i = 0, spanCount = coverPlot(plot); i < spanCount; i++) {
    const span = spanAt(i);
    const row = span.row;
    let a = valuesOf(0, row, span.start, span.end, firsts.start, scenes > 1);
    let b = valuesOf(1, row, span.start, span.end, seconds.start, scenes > 1);
    if (masked) gatherCodes(2, row, span.start, span.end, codes.start, 2);
    for (let scene = 1; scene < scenes; scene++) fillFrom(scene * (masked ? 3 : 2), row, span.start, span.end, masked);

    const height = f64x2.splat(scale * span.cover * (f64At(rowLines, row) - f64At(rowLines, row + 1)));
    let lines = columnLines + (span.start << 3);
    let code = codes.start;
    for (let left = span.end - span.start; left > 0; left -= 2, a += 16, b += 16, lines += 16, code += 4) {
      const inSpan = i32x4.gt_s(i32x4.splat(left), i32x4(0, 0, 1, 1));
      const weight = v128.and(inSpan, f64x2.mul(height, f64x2.sub(v128.load(lines, 8), v128.load(lines))));
      // pmax keeps a NaN in its first operand.
      const x = f64x2.pmax(v128.load(a), floor);
      const y = f64x2.pmax(v128.load(b), floor);
      const total = f64x2.add(x, y);
      const unmasked = i16x8.eq(v128.load32_zero(code), i16x8.splat(NO));
      const isFinite = f64x2.lt(f64x2.abs(total), f64x2.splat(Infinity));
      const isClear = v128.and(isFinite, v128.shuffle<u16>(unmasked, unmasked, 0, 0, 0, 0, 1, 1, 1, 1));
      // A sum of 0 gives an index of 0, as `index` does in scripts.
      const counts = v128.and(v128.and(isClear, inSpan), f64x2.ne(total, zero));
      whole = f64x2.add(whole, weight);
      clear = f64x2.add(clear, v128.and(weight, isClear));
      sum = f64x2.add(sum, v128.and(f64x2.mul(f64x2.div(f64x2.sub(x, y), total), weight), counts));
    }
  }
  out.whole = f64x2.extract_lane(whole, 0) + f64x2.extract_lane(whole, 1);
  out.clear = f64x2.extract_lane(clear, 0) + f64x2.extract_lane(clear, 1);
  out.sum = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/**
 * Each scene has two inputs of values, a and b of (a - b) / (a + b), and if `masked` one of codes, where no is clear.
 * A cell is taken from the first scene in which it is clear. Values below `least` count as that.
 * Cells weigh by their covered share, in the hectares of the middle one, so that parts in other frames can be added.
 */
export function measureIndex(plots: i32, scenes: i32, masked: bool, least: f64, results: usize): void {
  const x = columns >> 1;
  const y = rows >> 1;
  const units = (f64At(columnLines, x + 1) - f64At(columnLines, x)) * (f64At(rowLines, y) - f64At(rowLines, y + 1));
  const scale = (columnWeight(x) * rowWeight(y)) / units;
  firsts.reserve(columns << 3);
  seconds.reserve(columns << 3);
  spareCodes.reserve(columns << 1);
  codes.reserve(columns << 1);
  for (let i = 0; i < columns; i++) store<u16>(codes.start + (i << 1), NO);
  for (let plot = 0; plot < plots; plot++) {
    measure(plot, scenes, masked, least, scale, changetype<Sums>(results + plot * offsetof<Sums>()));
  }
}
