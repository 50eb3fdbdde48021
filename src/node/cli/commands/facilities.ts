import type { Command } from 'commander';
import type { FacilityProperties } from '../../../screening/analyses/validation/types.js';
import { addLocationOptions, locationOptions, type LocationFlags } from '../location-options.js';
import { addNormalizeOptions, normalizeOptions, numberFlag, type NormalizeFlags } from '../normalize-options.js';
import { writeResults } from '../results.js';

const CHECKS = ['commodity', 'buildings', 'road_access', 'water_access', 'port_proximity'] as const;
const COLUMNS = [
  ...['plotid', 'supplier_name', 'confidence_score'],
  ...CHECKS.map((name) => ({
    heading: name,
    value: (properties: object) => (properties as Partial<FacilityProperties>).facility_checks?.[name].status,
  })),
];

async function run(files: string[], flags: NormalizeFlags & LocationFlags & { limit?: number }): Promise<void> {
  const { validateLocations } = await import('../../../screening/analyses/validation/locations.js');
  const options = { ...normalizeOptions(flags), ...(await locationOptions(flags)), limit: flags.limit };
  const { features } = await validateLocations(files, { ...options, locationType: flags.type ?? 'facility' });
  await writeResults([features], { out: flags.out, columns: COLUMNS });
}

export function register(program: Command): void {
  const command = program.command('facilities').description('Rank places by how likely they are to be facilities');
  addNormalizeOptions(command).option('--limit <count>', 'print only so many, the most likely first', numberFlag);
  addLocationOptions(command).action(run);
}
