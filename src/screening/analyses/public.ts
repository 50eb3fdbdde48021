import type { PlotInput } from '../../plots/options.js';
import type { ValidateResult } from '../../plots/validate/types.js';
import type { ShedOptions } from './sheds/sheds.js';
import type { ShedResult } from './sheds/types.js';
import type { LocationOptions } from './validation/locations.js';

export { aggregate, type AggregateFeature } from './aggregate.js';
export type { AnalysisOptions, InputPayload, Quantity } from './options.js';
export type {
  AggregateProperties,
  AnalysisProperties,
  BiodiversityProperties,
  EmissionProperties,
  WaterProperties,
} from './result.js';
export type { ShedOptions } from './sheds/sheds.js';
export type { CandidateFeature, RoutingService, ShedFeature, ShedProperties, ShedResult } from './sheds/types.js';
export type { LocationOptions } from './validation/locations.js';
export type { FacilityCheck, FacilityProperties } from './validation/types.js';

/** Draws each facility's supply shed, finds the likely plots in it, screens them, and ranks the facilities. */
export async function supplySheds(facilities: PlotInput, options: ShedOptions = {}): Promise<ShedResult> {
  return (await import('./sheds/sheds.js')).supplySheds(facilities, options);
}

/** As `validate`, with the checks that need maps: water, protected areas, and what surrounds a facility. */
export async function validateLocations(input: PlotInput, options: LocationOptions = {}): Promise<ValidateResult> {
  return (await import('./validation/locations.js')).validateLocations(input, options);
}
