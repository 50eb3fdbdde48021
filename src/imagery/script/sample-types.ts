import type { Cells } from '../../raster/write/cells.js';
import type { SampleType } from './types.js';

const STORAGE = {
  AUTO: { array: Uint8Array, low: 0, high: 255 },
  UINT8: { array: Uint8Array, low: 0, high: 255 },
  INT8: { array: Int8Array, low: -128, high: 127 },
  UINT16: { array: Uint16Array, low: 0, high: 65535 },
  INT16: { array: Int16Array, low: -32768, high: 32767 },
  FLOAT32: { array: Float32Array, low: -Infinity, high: Infinity },
};

export function newBand(type: SampleType, length: number): Cells {
  return new STORAGE[type].array(length);
}

export const bytesPerSample = (type: SampleType): number => STORAGE[type].array.BYTES_PER_ELEMENT;

/** Stores a script's values from position `at`. Integers are rounded, halves upwards, and clamped; NaN becomes 0. */
export function storeSamples(values: Float64Array, type: SampleType, band: Cells, at: number): void {
  if (type === 'FLOAT32') return band.set(values, at);
  const { low, high } = STORAGE[type];
  const gain = type === 'AUTO' ? 255 : 1;
  for (let i = 0; i < values.length; i++) {
    const value = Math.floor(values[i] * gain + 0.5);
    band[at + i] = value < low ? low : value > high ? high : value;
  }
}
