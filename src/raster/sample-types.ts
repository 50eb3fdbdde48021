/** The arrays that decoded samples are held in, in the order of `SampleType` in assembly/sample-types.ts. */
export const SAMPLE_ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type SampleType = keyof typeof SAMPLE_ARRAYS;

export const SAMPLE_TYPES = Object.keys(SAMPLE_ARRAYS) as SampleType[];

export function sampleBytes(type: SampleType): number {
  return SAMPLE_ARRAYS[type].BYTES_PER_ELEMENT;
}

const FLOAT32_MAX = 3.4028234663852886e38;

/** The raw samples, lowest and highest, that a declared nodata value stands for. With none, the lowest is the higher. */
export function nodataRange(nodata: number | null, type: SampleType): [number, number] {
  if (nodata === null || Number.isNaN(nodata)) return [Infinity, -Infinity];
  if (type !== 'float32') return [nodata, nodata];
  const rounded = Math.fround(nodata);
  if (Math.abs(Math.abs(nodata) / FLOAT32_MAX - 1) > 1e-3) return [rounded, rounded];
  // Writers print the largest float32 with too few digits, so the text and the stored fill differ.
  const limit = Math.sign(nodata) * FLOAT32_MAX;
  return [Math.min(rounded, limit), Math.max(rounded, limit)];
}
