import { pace } from '../../../core/run.js';
import { expectOneOf } from '../../../plots/options.js';
import type { PlotInput } from '../../../plots/options.js';
import type { ExtraCheck, ValidateOptions, ValidateResult } from '../../../plots/validate/types.js';
import { validate } from '../../../plots/validate/validate.js';
import { withEngine, type Engine, type EngineOptions } from '../../../zonal/engine.js';
import { loadStack, type StackOptions } from '../../stack/load.js';
import { VECTORS, type LayerStack } from '../../stack/types.js';
import { ProtectedAreas } from '../biodiversity/protected.js';
import { expectBetween } from '../settings.js';
import { facilityChecker } from './facilities.js';
import { checkGround } from './plots.js';
import type { LocationSettings } from './types.js';

export interface LocationOptions extends ValidateOptions, EngineOptions, LocationSettings {
  /** A layer stack, or its file. Without one no map is read. */
  layers?: StackOptions['layers'];
}

/** The checks of `validate` that need maps. They last as long as the engine. */
export async function layerCheck(engine: Engine, given: LocationOptions): Promise<ExtraCheck> {
  expectBetween('the commodity radius', given.commodityRadius, 1, 100_000, 'metres');
  expectBetween('the building density threshold', given.buildingDensityThreshold, 0, 1);
  for (const name of ['checkRoadAccess', 'checkWaterAccess', 'checkPortProximity'] as const)
    expectOneOf(name, given[name], [true, false]);
  const stack: LayerStack = given.layers === undefined ? { layers: [] } : await loadStack(given);
  const options = { ...given };
  for (const name of VECTORS) options[name] ??= stack.vectors?.[name]?.source;
  const reserves =
    options.protectedAreas === undefined ? undefined : await ProtectedAreas.load(options.protectedAreas, options);
  let checkFacility: Awaited<ReturnType<typeof facilityChecker>> | undefined;

  return async (features) => {
    const findings = await checkGround(engine, features, stack.layers, reserves);
    for (const [at, feature] of features.entries()) {
      if (feature.properties.location_type !== 'facility') continue;
      await pace(engine.signal);
      checkFacility ??= await facilityChecker(engine, stack, options);
      Object.assign(findings[at], await checkFacility(feature));
    }
    return findings;
  };
}

export function validateLocations(input: PlotInput, options: LocationOptions): Promise<ValidateResult> {
  return withEngine(options, async (engine) => {
    const result = await validate(input, {
      ...options,
      checks: [await layerCheck(engine, options), ...(options.checks ?? [])],
    });
    const { features, metadata } = result;
    if (metadata.detected_type === 'facility')
      features.sort((a, b) => b.properties.confidence_score - a.properties.confidence_score);
    return result;
  });
}
