// Count, sum, spread and extremes of one raster's raw samples under each plot: the hot path of `zonal`.
import { coverPlot, spanAt } from './coverage';
import { greater, lesser } from './memory';
import { Band, SampleType } from './sample-types';

/** One plot's figures, as `Moment` in src/zonal/statistics/partials.ts. */
@unmanaged
export class Moments {
  count: f64;
  sum: f64;
  /** The weighted sum of squared distances from the mean. */
  spread: f64;
  min: f64;
  max: f64;

  /**
   * `squares` is the weighted sum of squared distances from `pivot`, one of the values. Sums about a value of the data
   * do not cancel as sums about 0 do (Chan, Golub and LeVeque, 1983).
   */
  @inline setSpread(squares: f64, distances: f64): void {
    this.spread = this.count > 0 ? greater(0, squares - (distances * distances) / this.count) : 0;
  }
}

/** Two neighbouring samples as float64. */
@inline function loadPair<T>(at: usize): v128 {
  if (isFloat<T>()) return sizeof<T>() == 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
  if (sizeof<T>() == 8) return f64x2(<f64>load<T>(at), <f64>load<T>(at, 8));
  if (sizeof<T>() == 4) {
    return isSigned<T>() ? f64x2.convert_low_i32x4_s(v128.load64_zero(at)) : f64x2.convert_low_i32x4_u(v128.load64_zero(at));
  }
  if (sizeof<T>() == 2) return f64x2.convert_low_i32x4_s(isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at));
  return f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_s(isSigned<T>() ? v128.load8x8_s(at) : v128.load8x8_u(at)));
}

@inline function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function firstValid<T>(spanCount: i32, band: Band, samples: usize, stride: usize): f64 {
  for (let i = 0; i < spanCount; i++) {
    const span = spanAt(i);
    for (let column = span.start; column < span.end; column++) {
      const raw = <f64>load<T>(samples + (span.row * stride + column) * sizeof<T>());
      if (band.isValid(raw)) return raw;
    }
  }
  return 0;
}

/** `detailed` adds the spread and the extremes. It is a constant wherever this is inlined. */
@inline function sumSpans<T>(spanCount: i32, band: Band, samples: usize, stride: usize, out: Moments, detailed: bool): void {
  const low = f64x2.splat(band.low);
  const high = f64x2.splat(band.high);
  const pivot = f64x2.splat(detailed ? firstValid<T>(spanCount, band, samples, stride) : 0);
  let count = f64x2.splat(0);
  let sum = count;
  let distances = count;
  let squares = count;
  let least = pivot;
  let most = pivot;
  for (let i = 0; i < spanCount; i++) {
    const span = spanAt(i);
    const cover = f64x2.splat(span.cover);
    let at = samples + (span.row * stride + span.start) * sizeof<T>();
    for (let left = span.end - span.start; left > 0; left -= 2, at += 2 * sizeof<T>()) {
      const raw = loadPair<T>(at);
      const inSpan = i32x4.gt_s(i32x4.splat(left), i32x4(0, 0, 1, 1));
      const valid = v128.and(inSpan, v128.or(f64x2.lt(raw, low), f64x2.gt(raw, high)));
      count = f64x2.add(count, v128.and(cover, valid));
      sum = f64x2.add(sum, v128.and(f64x2.mul(raw, cover), valid));
      if (detailed) {
        const value = v128.bitselect(raw, pivot, valid);
        const distance = f64x2.sub(value, pivot);
        const weighted = f64x2.mul(distance, cover);
        distances = f64x2.add(distances, weighted);
        squares = f64x2.add(squares, f64x2.mul(distance, weighted));
        least = f64x2.pmin(least, value);
        most = f64x2.pmax(most, value);
      }
    }
  }
  out.count = total(count);
  out.sum = total(sum) * band.scale + out.count * band.offset;
  out.setSpread(total(squares), total(distances));
  out.spread *= band.scale * band.scale;
  const a = band.valueOf(lesser(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  const b = band.valueOf(greater(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)));
  out.min = lesser(a, b);
  out.max = greater(a, b);
}

function measure<T>(plot: i32, band: Band, samples: usize, stride: usize, out: Moments, detailed: bool): void {
  const spanCount = coverPlot(plot);
  if (detailed) sumSpans<T>(spanCount, band, samples, stride, out, true);
  else sumSpans<T>(spanCount, band, samples, stride, out, false);
}

/** `samples` is the lattice's first cell and `stride` the samples in a row. A plot's figures take `width` float64. */
export function measureMoments(plots: i32, band: Band, samples: usize, stride: usize, detailed: bool, results: usize, width: usize): void {
  const type = <SampleType>band.type;
  for (let plot = 0; plot < plots; plot++) {
    const out = changetype<Moments>(results + plot * width * 8);
    if (type == SampleType.Uint8) measure<u8>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Int8) measure<i8>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Uint16) measure<u16>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Int16) measure<i16>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Uint32) measure<u32>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Int32) measure<i32>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Uint64) measure<u64>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Int64) measure<i64>(plot, band, samples, stride, out, detailed);
    else if (type == SampleType.Float32) measure<f32>(plot, band, samples, stride, out, detailed);
    else measure<f64>(plot, band, samples, stride, out, detailed);
  }
}
