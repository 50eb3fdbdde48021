import type * as Collections from './collections/functions.js';
import type * as Ndvi from './ndvi/ndvi.js';
import type * as Process from './process/process.js';
import type * as Statistics from './statistics/statistics.js';

export { BBoxCollection, Geometry } from '../geo/bbox-geometry.js';
export type { Polygonal } from '../geo/bbox-polygons.js';
export { BBox, type BBoxInput } from '../geo/bbox.js';
export { filterTimes, isValidTime, parseTime, parseTimeInterval, serializeTime, type TimeInput } from '../geo/time.js';
export type { FoundScene, SceneSearch } from './collections/functions.js';
export type * from './collections/types.js';
export type * from './ndvi/types.js';
export type { ProcessOutput } from './process/encode.js';
export type { ProcessOptions, ProcessResponse, ProcessResult } from './process/process.js';
export type { ProcessRequest, StatisticsRequest, UsedInput } from './requests/types.js';
export type { ResultGrid } from './sampling/area.js';
export { ScriptError } from './script/script-error.js';
export type { ScriptEngine, ScriptLimits } from './script/types.js';
export type { BandStatistics } from './statistics/figures.js';
export type { IntervalStatistics, StatisticsOptions, StatisticsResult } from './statistics/statistics.js';

/** Each plot's NDVI, or another normalized difference, on every date that a collection has of it. */
export const ndvi: typeof Ndvi.ndvi = async (...args) => (await import('./ndvi/ndvi.js')).ndvi(...args);

/** Runs an evalscript over imagery. The request is that of Sentinel Hub's Process API. */
export const process: typeof Process.process = async (...args) =>
  (await import('./process/process.js')).process(...args);

/** The statistics of an evalscript's outputs over time. The request is that of Sentinel Hub's Statistical API. */
export const statistics: typeof Statistics.statistics = async (...args) =>
  (await import('./statistics/statistics.js')).statistics(...args);

/** The scenes of a collection, newest first. */
export const searchScenes: typeof Collections.searchScenes = async (...args) =>
  (await import('./collections/functions.js')).searchScenes(...args);

/** Checks every tile of a collection, and gives it back with its bands, outlines, extent and times. */
export const ingestCollection: typeof Collections.ingestCollection = async (...args) =>
  (await import('./collections/functions.js')).ingestCollection(...args);
