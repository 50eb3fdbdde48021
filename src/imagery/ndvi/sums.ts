import { faultOf } from '../../core/errors.js';
import { plotCount, type Shapes } from '../../geo/shapes.js';
import type { Engine } from '../../zonal/engine.js';
import { measure } from '../../zonal/measure.js';
import type { Input } from '../../zonal/overlay/input.js';
import { fileOf, type Scene } from '../collections/catalog.js';
import type { BandReader } from '../sampling/band-reader.js';
import type { IndexSetup } from './ndvi.measure.js';
import type { NdviRun } from './types.js';

/** A plot's figures, as `Sums` in assembly/ndvi.ts. */
export const IndexSum = { Whole: 0, Clear: 1, Sum: 2, Width: 3 } as const;

export interface IndexSums {
  figures: Float64Array;
  /** By plot, why some of it could not be read. */
  faults: Map<number, string>;
}

/** What is measured, and with what. */
export interface Meter extends Pick<NdviRun, 'bands' | 'mask'> {
  engine: Engine;
  reader: BandReader;
}

async function inputsOf(scene: Scene, { reader, bands, mask }: Meter): Promise<Input[]> {
  return Promise.all(
    [...bands, ...(mask ? [mask.band] : [])].map(async (name, i) => {
      const { file: source, band, nodata, scale, offset } = await reader.open(fileOf(scene, name));
      if (i < 2) return { band: { source, band, nodata, scale, offset } };
      return { band: { source, band, nodata, scale: 1, offset: 0 }, recode: { where: { in: mask!.classes } } };
    }),
  );
}

/** Sums the index under plots. Each cell comes from the first scene in which it is clear. */
export async function sumIndex(meter: Meter, shapes: Shapes, scenes: Scene[]): Promise<IndexSums> {
  const count = plotCount(shapes);
  const faults = new Map<number, string>();
  const opened = await Promise.all(
    scenes.map((scene) =>
      inputsOf(scene, meter).catch((error: unknown) => {
        meter.engine.signal.throwIfAborted();
        for (let plot = 0; plot < count; plot++) faults.set(plot, faultOf(error).message);
        return [];
      }),
    ),
  );
  const readable = opened.filter((inputs) => inputs.length > 0);
  if (readable.length === 0) return { figures: new Float64Array(count * IndexSum.Width), faults };

  // Sentinel-2's offset leaves noise below 0 in the darkest cells, which would take the index past ±1.
  const least = scenes[0].files.get(meter.bands[0])?.isSentinel2 ? 0 : -Infinity;
  const setup: IndexSetup = { scenes: readable.length, masked: meter.mask !== null, least };
  const measured = await measure(meter.engine, shapes, readable.flat(), {
    name: 'ndvi',
    setup,
    width: IndexSum.Width,
    wholePlots: true,
  });
  for (const [plot, byInput] of measured.faults) faults.set(plot, [...byInput.values()][0].message);
  for (const plot of measured.unplaced) {
    faults.set(plot, `the plot reaches outside the reference system of scene ${scenes[0].id}`);
    measured.figures.fill(0, plot * IndexSum.Width, (plot + 1) * IndexSum.Width);
  }
  return { figures: measured.figures, faults };
}
