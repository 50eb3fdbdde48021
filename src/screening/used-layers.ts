import type { CheckRun } from './result.js';
import type { Role } from './stack/types.js';

/** The analysis that reads each role. Null for those that draw modelled plots. */
const USED_BY: Record<Role, string | null> = {
  forest: 'eudr_deforestation',
  loss: 'eudr_deforestation',
  biomass: 'luc_emissions',
  soil_carbon: 'luc_emissions',
  removals: 'luc_emissions',
  canopy_height: 'biodiversity',
  water: 'water',
  water_seasonality: 'water',
  water_transitions: 'water',
  water_occurrence: 'water',
  commodity: null,
  persistent_forest: null,
};

/** The layers of a run's stack that its results rest on. */
export function usedLayers({ stack, stats }: CheckRun, hasModelled: boolean): CheckRun['stack']['layers'] {
  return stack.layers.filter(({ role }) => (USED_BY[role] === null ? hasModelled : stats.includes(USED_BY[role])));
}
