/** The most pixels that are evaluated in one step. */
export const SLICE = 1024;

/** `count` pixels from `start`, in planes of `stride` values each. */
export interface Slice {
  planes: Float64Array;
  stride: number;
  start: number;
  count: number;
}

export interface SliceResult {
  /** The values of each output band. They may be overwritten by the next slice. */
  bands: Float64Array[];
  /** For each output, whether some pixel had too few or too many values. */
  misfits: boolean[];
}
