import type { NormalizeOptions, NormalizeResult } from './normalize/types.js';
import type { PlotInput } from './options.js';
import type { RepairOptions, RepairResult } from './repair/types.js';
import type { ValidateOptions, ValidateResult } from './validate/types.js';

export type { ColumnChoice, ColumnMapping, Field } from './mapping/fields.js';
export type {
  Commodity,
  EudrPayload,
  GeocodingService,
  NormalizedFeature,
  NormalizedProperties,
  NormalizeMetadata,
  NormalizeOptions,
  NormalizeResult,
  ReportedRow,
  SourceReport,
} from './normalize/types.js';
export type { LanguageModel, PlotInput, ReadOptions } from './options.js';
export type { PlotError } from './plot.js';
export type { PlotChange, Repair, RepairedFeature, RepairOptions, RepairResult } from './repair/types.js';
export type {
  ExtraCheck,
  Finding,
  Issue,
  ValidatedFeature,
  ValidateOptions,
  ValidateResult,
} from './validate/types.js';

/** Turns a supplier's file, in any supported format, into GeoJSON with standard properties and EUDR payloads. */
export async function normalize(input: PlotInput, options: NormalizeOptions = {}): Promise<NormalizeResult> {
  return (await import('./normalize/normalize.js')).normalize(input, options);
}

/** Normalizes plots and lists what is wrong with each. It changes no geometry. */
export async function validate(input: PlotInput, options: ValidateOptions = {}): Promise<ValidateResult> {
  return (await import('./validate/validate.js')).validate(input, options);
}

/** Normalizes plots and mends their geometry, listing each change. */
export async function repair(input: PlotInput, options: RepairOptions = {}): Promise<RepairResult> {
  return (await import('./repair/repair.js')).repair(input, options);
}
