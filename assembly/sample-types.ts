/** In the order of `SAMPLE_ARRAYS` in src/raster/sample-types.ts. */
export const enum SampleType {
  Uint8,
  Int8,
  Uint16,
  Int16,
  Uint32,
  Int32,
  Uint64,
  Int64,
  Float32,
  Float64,
}

/** How a band's samples become values. Raw samples from `low` to `high` are no data; with none, `low` is above `high`. */
@unmanaged
export class Band {
  type: f64;
  low: f64;
  high: f64;
  scale: f64;
  offset: f64;

  /** False for NaN too. */
  @inline isValid(raw: f64): bool {
    return raw < this.low || raw > this.high;
  }

  @inline valueOf(raw: f64): f64 {
    return this.isValid(raw) ? raw * this.scale + this.offset : NaN;
  }
}
