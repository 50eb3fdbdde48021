import { memo } from '../../../core/collections.js';
import { plotCount, type Shapes } from '../../../geo/shapes.js';
import type { Engine } from '../../../zonal/engine.js';
import type { Layer } from '../../stack/types.js';
import type { Analysis, Screening } from '../analysis.js';
import { readBest, unmeasuredArea, type Reading } from '../cells/classes.js';
import { derive, Missing, type Figures, type Maybe } from '../missing.js';
import type { AnalysisOptions } from '../options.js';
import type { WaterProperties } from '../result.js';
import { DEFAULT_REACH } from '../settings.js';
import { distancesToWater } from './distance.js';
import { WATER_CODINGS, waterLayers } from './layers.js';

type Kind = 'permanent' | 'seasonal' | 'gained' | 'lost';
type Reader = (plot: number) => Maybe<Reading>;

const NO_SEASONS = new Missing('A water mask does not tell seasonal water from permanent.');

export function waterArea({ layer, classAreas }: Reading, kind: Kind): number {
  return (WATER_CODINGS[layer.role][kind] ?? []).reduce((sum, level) => sum + classAreas[level], 0);
}

export function readWater(engine: Engine, shapes: Shapes, layers: readonly Layer[]): Promise<Reader> {
  return readBest(engine, shapes, waterLayers(layers), 'water', ({ role }) => WATER_CODINGS[role]);
}

export function isInWater(reading: Reading): Maybe<boolean> {
  const permanent = waterArea(reading, 'permanent');
  if (permanent > reading.area / 2) return true;
  if (permanent + unmeasuredArea(reading) <= reading.area / 2) return false;
  return new Missing(`The layer ${reading.layer.id} covers too little of the plot.`);
}

/** Metres from each plot to the nearest water of the layer that was read for it; infinite with none within `radius`. */
export async function waterDistances(
  engine: Engine,
  shapes: Shapes,
  read: Reader,
  radius: number,
): Promise<Maybe<number>[]> {
  const dry = new Map<Layer, number[]>();
  const distances = Array.from({ length: plotCount(shapes) }, (_, plot) =>
    derive(read(plot), (reading) => {
      if (waterArea(reading, 'permanent') + waterArea(reading, 'seasonal') === 0)
        memo(dry, reading.layer, () => []).push(plot);
      return 0;
    }),
  );
  for (const [layer, plots] of dry) {
    for (const [plot, metres] of await distancesToWater(engine, shapes, plots, layer, radius)) distances[plot] = metres;
  }
  return distances;
}

async function measureWater(
  engine: Engine,
  shapes: Shapes,
  layers: readonly Layer[],
  radius: number,
): Promise<(plot: number) => Figures<WaterProperties>> {
  const read = await readWater(engine, shapes, layers);
  const transitions = layers.filter(({ role }) => role === 'water_transitions');
  const readChange = await readBest(
    engine,
    shapes,
    transitions,
    'water_transitions',
    ({ role }) => WATER_CODINGS[role],
  );
  const distances = await waterDistances(engine, shapes, read, radius);
  const noneNear = new Missing(`No water is mapped within ${radius} m.`);
  return (plot) => {
    const [now, change] = [read(plot), readChange(plot)];
    return {
      permanent_water_area: derive(now, (reading) => waterArea(reading, 'permanent')),
      seasonal_water_area: derive(now, (reading) =>
        reading.layer.role === 'water' ? NO_SEASONS : waterArea(reading, 'seasonal'),
      ),
      water_unmeasured_area: derive(now, unmeasuredArea),
      water_gain_area: derive(change, (reading) => waterArea(reading, 'gained')),
      water_loss_area: derive(change, (reading) => waterArea(reading, 'lost')),
      water_change_area: derive(change, (reading) => waterArea(reading, 'gained') - waterArea(reading, 'lost')),
      water_distance: derive(distances[plot], (metres) => (metres === Infinity ? noneNear : metres)),
      in_water: derive(now, isInWater),
    };
  };
}

export function water(
  { stack }: Screening,
  { waterRadius = DEFAULT_REACH.water }: AnalysisOptions,
): Analysis<WaterProperties> {
  return ({ engine, batch }) => measureWater(engine, batch.shapes, stack.layers, waterRadius);
}
