// Copies rectangles into planes: raw samples from decoded blocks, then float64 values or codes from raw samples.
import { codeOf, NO_DATA, Recode } from './codes';
import { Band, SampleType } from './sample-types';

/** As `PlaneKind` in src/zonal/worker/plane.ts. */
export const enum PlaneKind {
  Raw,
  Values,
  Codes,
}

const byteCodes = memory.data(2 * 256, 2);

// One call's rectangle. Steps are bytes; the target's is negative for a raster stored from the south.
let source: usize = 0;
let sampleStep: usize = 0;
let sourceRowStep: usize = 0;
let target: usize = 0;
let targetRowStep: isize = 0;
let width = 0;
let height = 0;

function placeRaw<T>(): void {
  for (let row = 0; row < height; row++) {
    const from = source + row * sourceRowStep;
    const to = target + row * targetRowStep;
    if (sampleStep == sizeof<T>()) memory.copy(to, from, width * sizeof<T>());
    else for (let i = 0; i < width; i++) store<T>(to + i * sizeof<T>(), load<T>(from + i * sampleStep));
  }
}

function placeValues<T>(band: Band): void {
  const step = sampleStep;
  for (let row = 0; row < height; row++) {
    let from = source + row * sourceRowStep;
    for (let to = target + row * targetRowStep, end = to + 8 * width; to < end; to += 8, from += step) {
      store<f64>(to, band.valueOf(<f64>load<T>(from)));
    }
  }
}

function placeCodes<T>(band: Band, rule: Recode): void {
  const step = sampleStep;
  let last = load<T>(source);
  let code = codeOf(rule, band.valueOf(<f64>last));
  for (let row = 0; row < height; row++) {
    let from = source + row * sourceRowStep;
    for (let to = target + row * targetRowStep, end = to + 2 * width; to < end; to += 2, from += step) {
      if (sizeof<T>() == 1) {
        store<u16>(to, load<u16>(byteCodes + 2 * <usize>load<u8>(from)));
        continue;
      }
      if (load<T>(from) != last) {
        last = load<T>(from);
        code = codeOf(rule, band.valueOf(<f64>last));
      }
      store<u16>(to, code);
    }
  }
}

function placeAs<T>(kind: PlaneKind, band: Band, rule: Recode): void {
  if (kind == PlaneKind.Values) placeValues<T>(band);
  else placeCodes<T>(band, rule);
}

/** Must be called before placing blocks of an 8-bit band as codes. */
export function prepareCodes(band: Band, rule: Recode): void {
  for (let byte = 0; byte < 256; byte++) {
    const raw = <SampleType>band.type == SampleType.Int8 ? <f64>(<i8>byte) : <f64>byte;
    store<u16>(byteCodes + 2 * byte, codeOf(rule, band.valueOf(raw)));
  }
}

export function setRectangle(from: usize, fromStep: usize, fromRowStep: usize, to: usize, toRowStep: isize, columns: i32, rows: i32): void {
  source = from;
  sampleStep = fromStep;
  sourceRowStep = fromRowStep;
  target = to;
  targetRowStep = toRowStep;
  width = columns;
  height = rows;
}

export function placeRawSamples(size: i32): void {
  if (size == 1) placeRaw<u8>();
  else if (size == 2) placeRaw<u16>();
  else if (size == 4) placeRaw<u32>();
  else placeRaw<u64>();
}

/** Places the rectangle as values or as codes. */
export function placeSamples(kind: PlaneKind, band: Band, rule: Recode): void {
  const type = <SampleType>band.type;
  if (type == SampleType.Uint8) placeAs<u8>(kind, band, rule);
  else if (type == SampleType.Int8) placeAs<i8>(kind, band, rule);
  else if (type == SampleType.Uint16) placeAs<u16>(kind, band, rule);
  else if (type == SampleType.Int16) placeAs<i16>(kind, band, rule);
  else if (type == SampleType.Uint32) placeAs<u32>(kind, band, rule);
  else if (type == SampleType.Int32) placeAs<i32>(kind, band, rule);
  else if (type == SampleType.Uint64) placeAs<u64>(kind, band, rule);
  else if (type == SampleType.Int64) placeAs<i64>(kind, band, rule);
  else if (type == SampleType.Float32) placeAs<f32>(kind, band, rule);
  else placeAs<f64>(kind, band, rule);
}

/** Makes no data of each cell whose sample, of `size` bytes, is 0: the rectangle's source is a mask. */
export function placeMask(kind: PlaneKind, size: i32): void {
  for (let row = 0; row < height; row++) {
    const to = target + row * targetRowStep;
    for (let i = 0; i < width; i++) {
      const from = source + row * sourceRowStep + i * sampleStep;
      if (size == 1 ? load<u8>(from) != 0 : load<u16>(from) != 0) continue;
      if (kind == PlaneKind.Values) store<f64>(to + 8 * i, NaN);
      else store<u16>(to + 2 * i, NO_DATA);
    }
  }
}

/** Fills the cells of `under` that have no data from `over`, a plane of the same size. */
export function fillGaps(kind: PlaneKind, under: usize, over: usize, cells: usize): void {
  for (let i: usize = 0; i < cells; i++) {
    if (kind == PlaneKind.Values) {
      if (isNaN(load<f64>(under + 8 * i))) store<f64>(under + 8 * i, load<f64>(over + 8 * i));
    } else if (load<u16>(under + 2 * i) == NO_DATA) {
      store<u16>(under + 2 * i, load<u16>(over + 2 * i));
    }
  }
}

/** Makes no data of a rectangle of a plane. */
export function clearCells(kind: PlaneKind, start: usize, rowBytes: usize, columns: i32, rows: i32): void {
  for (let row = 0; row < rows; row++, start += rowBytes) {
    if (kind == PlaneKind.Codes) memory.fill(start, <u8>NO_DATA, 2 * columns);
    else for (let i = 0; i < columns; i++) store<f64>(start + 8 * i, NaN);
  }
}
