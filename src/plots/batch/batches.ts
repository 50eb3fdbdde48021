import { inOrder } from '../../core/collections.js';
import { pace } from '../../core/run.js';
import { joinShapes } from '../../geo/shapes.js';
import { isFileInput, openSource } from '../../raster/sources/open.js';
import type { Engine } from '../../zonal/engine.js';
import { inBatches } from '../layer.js';
import { checkReadOptions, type PlotInput, type ReadOptions } from '../options.js';
import type { Plot } from '../plot.js';
import { canScan, scanGeoJson } from './scan.js';
import { shapePlots, type Batch } from './shape.js';

/** Any input, or plots that have been read already. In a stream of those, an empty chunk ends the batch. */
export type PlotSource = PlotInput | readonly Plot[] | AsyncIterable<Plot[]>;

/** A batch ends at either limit. Larger batches would decode fewer blocks twice, and take more memory. */
const VERTICES_IN_BATCH = 3_000_000;
const PLOTS_IN_BATCH = 150_000;
/** A smaller file is read before the workers are ready. */
const SMALLEST_SCANNED = 512 * 1024;

function isPlotList(input: PlotSource): input is readonly Plot[] {
  const [first] = Array.isArray(input) ? (input as unknown[]) : [];
  return typeof first === 'object' && first !== null && 'plotid' in first && 'declaredArea' in first;
}

async function* plotChunks(input: PlotSource, options: ReadOptions, skipped: number): AsyncGenerator<Plot[]> {
  if (isPlotList(input) || (typeof input === 'object' && input !== null && Symbol.asyncIterator in input)) {
    yield* isPlotList(input) ? inBatches(input) : input;
    return;
  }
  const { readPlots } = await import('../read.js');
  let position = 0;
  for await (const plots of readPlots(input, options)) {
    if ((position += plots.length) > skipped) yield plots.slice(Math.max(0, plots.length - (position - skipped)));
  }
}

/** As `batchesOf`, but each batch as soon as it is read. */
export async function* smallBatches(engine: Engine, input: PlotSource, options: ReadOptions): AsyncGenerator<Batch> {
  let done = 0;
  if (isFileInput(input) && canScan(options)) {
    checkReadOptions(options);
    const source = await openSource(input, options);
    try {
      if (source.size >= SMALLEST_SCANNED) {
        engine.warm(Math.ceil(source.size / (4 * SMALLEST_SCANNED)));
        const scanning = scanGeoJson(engine, source, options);
        for (let step = await scanning.next(); ; step = await scanning.next()) {
          if (step.done && step.value) return;
          if (step.done) break;
          done += step.value.plots.length;
          yield step.value;
        }
      }
      // A pipe cannot be opened twice, and a server that ignores Range would send it all again.
      if (!/\.(shp|dbf|shx|prj)$/i.test(source.name)) input = source;
      yield* inOrder(plotChunks(input, options, done), 2 * engine.workers, (plots) => shapePlots(engine, plots));
    } finally {
      await source.close?.();
    }
  } else {
    yield* inOrder(plotChunks(input, options, 0), 2 * engine.workers, (plots) => shapePlots(engine, plots));
  }
}

/** Empties the list, so that its shapes are not held beside their copy. */
function join(waiting: Batch[]): Batch {
  const batches = waiting.splice(0);
  const plots = batches.flatMap((batch) => batch.plots);
  const shapes = joinShapes(batches.map((batch) => batch.shapes));
  const joined: Batch = { plots, shapes, areas: new Float64Array(plots.length), errors: new Map(), circles: new Map() };
  let first = 0;
  for (const { areas, errors, circles } of batches) {
    joined.areas.set(areas, first);
    for (const [plot, error] of errors) joined.errors.set(first + plot, error);
    for (const [plot, source] of circles) joined.circles.set(first + plot, source);
    first += areas.length;
  }
  return joined;
}

/** Suspended generators hold on to what they last passed along, so a batch would else live on beside the next. */
function* lend(batch: Batch): Generator<Batch> {
  yield batch;
  Object.assign(batch, join([]));
}

/**
 * Reads plots and makes them ready to be measured, in input order, in batches of bounded size.
 * A batch is emptied when the next is asked for.
 */
export async function* batchesOf(engine: Engine, input: PlotSource, options: ReadOptions): AsyncGenerator<Batch> {
  const waiting: Batch[] = [];
  let [vertices, plots] = [0, 0];
  for await (const batch of smallBatches(engine, input, options)) {
    await pace(engine.signal);
    waiting.push(batch);
    vertices += batch.shapes.xy.length / 2;
    plots += batch.plots.length;
    const isFull = vertices >= VERTICES_IN_BATCH || plots >= PLOTS_IN_BATCH;
    if (!isFull && (batch.plots.length > 0 || plots === 0)) continue;
    [vertices, plots] = [0, 0];
    yield* lend(join(waiting));
  }
  if (plots > 0) yield* lend(join(waiting));
}
