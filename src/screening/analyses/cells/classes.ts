// One layer under each plot, by exact overlay.
import type { Shapes } from '../../../geo/shapes.js';
import type { Engine } from '../../../zonal/engine.js';
import { measure } from '../../../zonal/measure.js';
import type { Input } from '../../../zonal/overlay/input.js';
import { addLayerInputs } from '../../stack/inputs.js';
import type { Layer } from '../../stack/types.js';
import { derive, Missing, type Maybe } from '../missing.js';
import type { ClassSetup } from './classes.measure.js';

/** How to read a layer's values. One without `range` is read as a mask, whose classes are no and yes. */
export interface Scale {
  /** Values outside it have no data. */
  range?: [number, number];
  /** A value's class is the number of these that it reaches. */
  edges?: readonly number[];
}

/** What a layer holds under one plot. Areas are hectares. */
export interface Reading {
  layer: Layer;
  area: number;
  validArea: number;
  cells: number;
  /** Σ area × value, and Σ area × value². */
  sum: number;
  squares: number;
  classAreas: Float64Array;
}

/** The figures before the classes, as `ClassSums` in assembly/landscape/classes.ts. */
const FIGURES = 6;

async function readLayer(
  engine: Engine,
  shapes: Shapes,
  layer: Layer,
  { range, edges = [] }: Scale,
): Promise<(plot: number) => Maybe<Reading>> {
  const inputs: Input[] = range ? [{ band: layer }] : [];
  if (!range) addLayerInputs(inputs, layer);
  const setup: ClassSetup = range ? { bounds: [...range, ...edges] } : { inputs: inputs.length };
  const width = FIGURES + (range ? edges.length + 1 : 2);
  const { figures, faults, unplaced } = await measure(engine, shapes, inputs, {
    name: 'classes',
    setup,
    width,
    wholePlots: true,
  });
  const noData = new Missing(`The layer ${layer.id} has no data here.`);
  const outOfRange = new Missing(`The layer ${layer.id} has only values outside ${range?.join(' to ')} here.`);
  return (plot) => {
    const [fault] = faults.get(plot)?.values() ?? [];
    if (fault) return Missing.unread(layer, fault.message);
    const own = figures.subarray(plot * width, (plot + 1) * width);
    const [area, validArea, outOfRangeArea, cells, sum, squares] = own;
    if (validArea === 0 || unplaced.has(plot)) return outOfRangeArea > 0 ? outOfRange : noData;
    return { layer, area, validArea, cells, sum, squares, classAreas: own.subarray(FIGURES) };
  };
}

/** The readings with data. A layer that could not be read spoils them all, since it might have said otherwise. */
function sortOut(answers: Maybe<Reading>[], role: string): Maybe<Reading[]> {
  const missing = answers.filter((answer) => answer instanceof Missing);
  const readings = answers.filter((answer): answer is Reading => !(answer instanceof Missing));
  return missing.find(({ unread }) => unread) ?? (readings.length > 0 ? readings : (missing[0] ?? Missing.layer(role)));
}

/**
 * Reads layers that stand in for one another. Each plot gets the first of those that cover most of it.
 * `role` names them where there are none.
 */
export async function readBest(
  engine: Engine,
  shapes: Shapes,
  layers: readonly Layer[],
  role: string,
  scaleOf: (layer: Layer) => Scale,
): Promise<(plot: number) => Maybe<Reading>> {
  const readers: ((plot: number) => Maybe<Reading>)[] = [];
  for (const layer of [...layers].sort((a, b) => Number(!!a.fallback) - Number(!!b.fallback))) {
    readers.push(await readLayer(engine, shapes, layer, scaleOf(layer)));
  }
  return (plot) =>
    derive(
      sortOut(
        readers.map((read) => read(plot)),
        role,
      ),
      (readings) => {
        const most = Math.max(...readings.map(({ validArea }) => validArea));
        return readings.find(({ validArea }) => validArea >= 0.999 * most) as Reading;
      },
    );
}

/** For each plot, a reading of every year that has data there, from the earliest. Layers without a year come first. */
export async function readByYear(
  engine: Engine,
  shapes: Shapes,
  layers: readonly Layer[],
  role: string,
  scale: Scale,
): Promise<(plot: number) => Maybe<Reading[]>> {
  const readers: ((plot: number) => Maybe<Reading>)[] = [];
  for (const year of [...new Set(layers.map(({ year = 0 }) => year))].sort((a, b) => a - b)) {
    const ofYear = layers.filter((layer) => (layer.year ?? 0) === year);
    readers.push(await readBest(engine, shapes, ofYear, role, () => scale));
  }
  return (plot) =>
    sortOut(
      readers.map((read) => read(plot)),
      role,
    );
}

/** Hectares of the plot without data. Less than a square centimetre is rounding. */
export function unmeasuredArea({ area, validArea }: Reading): number {
  return area - validArea > 1e-8 ? area - validArea : 0;
}
