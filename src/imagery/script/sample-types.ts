import type { Cells } from '../../raster/write/cells.js';
import { ScriptError } from './script-error.js';
import type { SampleType, ScriptOutput } from './types.js';

const STORAGE = {
  AUTO: { array: Uint8Array, low: 0, high: 255 },
  UINT8: { array: Uint8Array, low: 0, high: 255 },
  INT8: { array: Int8Array, low: -128, high: 127 },
  UINT16: { array: Uint16Array, low: 0, high: 65535 },
  INT16: { array: Int16Array, low: -32768, high: 32767 },
  FLOAT32: { array: Float32Array, low: -Infinity, high: Infinity },
};

/** A script chooses how many bands it gives, and they are outside its own memory. */
const MOST_OUTPUT_BYTES = 2 ** 30;

/** Room for `count` pixels in each band of each output. */
export function newOutputs(outputs: ScriptOutput[], count: number): Cells[][] {
  const bytes = outputs.reduce(
    (sum, { bands, sampleType }) => sum + count * bands * STORAGE[sampleType].array.BYTES_PER_ELEMENT,
    0,
  );
  if (bytes > MOST_OUTPUT_BYTES) {
    const reason = `its outputs would take ${Math.ceil(bytes / 2 ** 20)} MB; the limit is ${MOST_OUTPUT_BYTES / 2 ** 20} MB`;
    throw new ScriptError(reason, { limit: 'memory' });
  }
  return outputs.map(({ bands, sampleType }) =>
    Array.from({ length: bands }, () => new STORAGE[sampleType].array(count)),
  );
}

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
