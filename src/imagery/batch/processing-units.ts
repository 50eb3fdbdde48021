import type { ProcessResult } from '../process/process.js';
import type { ResponseFormat, UsedInput } from '../requests/types.js';
import { DATA_MASK } from '../sampling/mosaic.js';
import type { SampleType } from '../script/types.js';
import type { StatisticsResult } from '../statistics/statistics.js';

/** What the cost of one picture, or of one interval of statistics, depends on. */
export interface Workload {
  width: number;
  height: number;
  /** As a result has them. */
  inputs: Pick<UsedInput, 'type' | 'units' | 'samples'>[];
  /** The files that are made. Statistics make none. */
  responses?: { type: ResponseFormat; sampleType?: SampleType }[];
}

/** The least that a request costs. */
export const LEAST_UNITS = { process: 0.005, statistics: 0.01, batch: 100, collectionWrite: 1 } as const;

const UNIT_PIXELS = 512 * 512;
const UNIT_BANDS = 3;
const LEAST_SIZE = 0.01;
/** A batch's tiles with more pixels than this cost a third. */
const DISCOUNTED_PIXELS = 10_000;

/** Processing units by Sentinel Hub's published formula, before the request's minimum. */
export function processingUnits(
  { width, height, inputs, responses = [] }: Workload,
  { isBatchTile = false } = {},
): number {
  const bandSamples = inputs.reduce((sum, { units, samples }) => {
    // The mask counts only when it is the one band.
    const bands = Object.keys(units).filter((band) => band !== DATA_MASK).length || 1;
    return sum + bands * Math.max(1, samples);
  }, 0);
  const hasFloats = responses.some(({ type, sampleType }) => type.startsWith('image/tiff') && sampleType === 'FLOAT32');
  const collections = new Set(inputs.map(({ type }) => type)).size;
  const discount = isBatchTile && width * height > DISCOUNTED_PIXELS ? 1 / 3 : 1;
  const size = Math.max((width * height) / UNIT_PIXELS, LEAST_SIZE);
  return size * (bandSamples / UNIT_BANDS) * (hasFloats ? 2 : 1) * collections * discount;
}

/** The cost of a picture, as some files. */
export function unitsOfPicture(
  { grid, inputs, outputs }: Pick<ProcessResult, 'grid' | 'inputs' | 'outputs'>,
  files: { identifier: string; type: ResponseFormat }[],
  options?: { isBatchTile?: boolean },
): number {
  const responses = files.map(({ identifier, type }) => ({ type, sampleType: outputs[identifier]?.sampleType }));
  return processingUnits({ ...grid, inputs, responses }, options);
}

/** The cost of the intervals that succeeded. */
export function unitsOfStatistics({ grid, data }: StatisticsResult): number {
  return data.reduce((sum, { inputs }) => sum + (grid && inputs ? processingUnits({ ...grid, inputs }) : 0), 0);
}
