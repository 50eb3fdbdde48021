import { Option, type Command } from 'commander';
import type { ExtraCheck } from '../../plots/validate/types.js';
import type { LocationOptions } from '../../screening/analyses/validation/locations.js';
import type { LocationSettings } from '../../screening/analyses/validation/types.js';
import { VECTORS } from '../../screening/stack/types.js';
import { addEngineOptions, engineOptions, parseNumber, type EngineFlags } from './engine-options.js';

export interface LocationFlags extends EngineFlags, LocationSettings {
  layers?: string;
}

/** Adds the flags of the checks that need maps. */
export function addLocationOptions(command: Command): Command {
  const options = [
    new Option('--layers <stack.json>', 'a stack with water or commodity layers, or with any of the next five files'),
    new Option('--protected-areas <file>', 'polygons of protected areas'),
    new Option('--buildings <file>', 'footprints or points of buildings'),
    new Option('--roads <file>', 'an .osm.pbf, or a file of lines'),
    new Option('--waterways <file>', 'rivers and shores'),
    new Option('--ports <file>', 'points or outlines of ports'),
    new Option('--commodity-radius <metres>', "how far a facility's commodity is looked for (default: 5000)").argParser(
      parseNumber,
    ),
    new Option('--building-density-threshold <share>', 'the least built share within 100 m (default: 2e-10)').argParser(
      parseNumber,
    ),
    new Option('--no-check-road-access', 'leave out the check for a road'),
    new Option('--check-water-access', 'check for water nearby'),
    new Option('--check-port-proximity', 'check for a port nearby'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Checks against maps:'));
  return addEngineOptions(command);
}

export async function locationOptions(flags: LocationFlags): Promise<LocationOptions> {
  const { layers, protectedAreas, buildings, roads, waterways, ports, commodityRadius, buildingDensityThreshold } =
    flags;
  const { checkRoadAccess, checkWaterAccess, checkPortProximity } = flags;
  return {
    ...(await engineOptions(flags)),
    ...{ layers, protectedAreas, buildings, roads, waterways, ports, commodityRadius, buildingDensityThreshold },
    ...{ checkRoadAccess, checkWaterAccess, checkPortProximity },
  };
}

/** Runs `work` with the checks that need maps; with none, unless the flags name a map or facilities. */
export async function withLayerChecks(
  flags: LocationFlags & { type?: string },
  work: (checks: ExtraCheck[]) => Promise<void>,
): Promise<void> {
  if (flags.type !== 'facility' && !flags.layers && !VECTORS.some((name) => flags[name])) return work([]);
  const { layerCheck } = await import('../../screening/analyses/validation/locations.js');
  const { withEngine } = await import('../../zonal/engine.js');
  const options = await locationOptions(flags);
  return withEngine(options, async (engine) => work([await layerCheck(engine, options)]));
}
