export { aggregate, type AggregateFeature } from './aggregate.js';
export type { AnalysisOptions, InputPayload, Quantity } from './options.js';
export type {
  AggregateProperties,
  AnalysisProperties,
  BiodiversityProperties,
  EmissionProperties,
  WaterProperties,
} from './result.js';
export type { CandidateFeature, RoutingService, ShedFeature, ShedProperties, ShedResult } from './sheds/types.js';
export type { FacilityCheck, FacilityProperties } from './validation/types.js';
