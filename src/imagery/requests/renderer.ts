import { mapLimited, memo } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import type { Kernels } from '../../core/kernels.js';
import { loadKernels } from '../../core/load-kernels.js';
import { pace } from '../../core/run.js';
import { LON_LAT } from '../../geo/frame.js';
import type { TimeSpan } from '../../geo/time.js';
import { CELL_ARRAYS, cellTypeOf, type Cells } from '../../raster/write/cells.js';
import { Engine } from '../../zonal/engine.js';
import {
  inMosaickingOrder,
  NoScene,
  noSceneMessage,
  summarize,
  type Catalog,
  type Scene,
} from '../collections/catalog.js';
import { openCatalog } from '../collections/open.js';
import type { CollectionInput } from '../collections/types.js';
import { canvasOf, sidesOf, type Canvas, type Place, type Size } from '../sampling/area.js';
import { BandReader } from '../sampling/band-reader.js';
import { blocksOf, type Block } from '../sampling/block.js';
import { mosaicBlock } from '../sampling/mosaic.js';
import { loadScript } from '../script/load.js';
import type { RunReport, SampleType, Script, ScriptOutput } from '../script/types.js';
import { bindInput, samplesOf, type BoundInput } from './inputs.js';
import type { RequestData, RequestOptions, UsedInput } from './types.js';

/** For each input of the script, its scenes in order of precedence and the period that they were sought in. */
export type Selection = { scenes: Scene[]; span: TimeSpan }[];

export interface Rendering extends Omit<RunReport, 'warnings'> {
  outputs: (ScriptOutput & { cells: Cells[] })[];
  inputs: UsedInput[];
}

interface Job {
  canvas: Canvas;
  selection: Selection;
  /** Pixels where this is 0 have no data. */
  cover?: Float32Array;
  /** Default: all. */
  outputs?: string[];
  /** Whether it is a fault if the script keeps no scene. */
  needsScenes?: boolean;
  onPixels?: (done: number) => void;
}

/** Blocks are 16 to 256 pixels a side, within this many samples. Larger ones would stall a page. */
const BLOCK_SAMPLES = 4 * 1024 * 1024;
const MOSAICS_AT_ONCE = 8;
const MOST_OUTPUT_BYTES = 2 ** 30;

/** A script chooses its outputs, and they are held outside its own memory limit. */
function refuseHugeOutputs(outputs: ScriptOutput[], { width, height }: Canvas): void {
  const bitsOf = (type: SampleType): number => Number(/\d+/.exec(type)?.[0] ?? 8);
  const bytes = outputs.reduce(
    (sum, { bands, sampleType }) => sum + (width * height * bands * bitsOf(sampleType)) / 8,
    0,
  );
  if (bytes <= MOST_OUTPUT_BYTES) return;
  const size = `${(bytes / 2 ** 30).toFixed(1)} GiB at ${width} × ${height} pixels`;
  throw new PlotproofError('too_large', `the script's outputs would take ${size}; the limit is 1 GiB`);
}

function collectionFor({ type }: RequestData, { collections = {}, collection }: RequestOptions): CollectionInput {
  const input = Object.hasOwn(collections, type) ? collections[type] : collection;
  if (input !== undefined) return input;
  const known = Object.keys(collections).join(', ');
  const hint = known ? `there are: ${known}` : 'name one with --collection, such as earth-search';
  throw new PlotproofError('invalid_option', `no collection is given for the type "${type}"; ${hint}`);
}

function insideOf({ canvas, rectangle, count }: Block, cover?: Float32Array): Uint8Array {
  const inside = new Uint8Array(count).fill(1);
  for (let y = 0, i = 0; cover && y < rectangle.height; y++) {
    const start = (rectangle.row + y) * canvas.width + rectangle.column;
    for (let x = 0; x < rectangle.width; x++, i++) if (cover[start + x] === 0) inside[i] = 0;
  }
  return inside;
}

/** A band of the whole canvas, with a block's cells put in. */
function paste(band: Cells | undefined, cells: Cells, { canvas, rectangle, count }: Block): Cells {
  if (count === canvas.width * canvas.height) return cells;
  const whole = band ?? new CELL_ARRAYS[cellTypeOf(cells)!](canvas.width * canvas.height);
  const { column, row, width, height } = rectangle;
  for (let y = 0; y < height; y++)
    whole.set(cells.subarray(y * width, (y + 1) * width), (row + y) * canvas.width + column);
  return whole;
}

/** A script with its collections and rasters, all kept open. It renders any number of canvases, several at once too. */
export class Renderer {
  readonly reader: BandReader;
  private readonly engine: Engine;
  private readonly warned = new Set<string>();

  private constructor(
    readonly script: Script,
    readonly inputs: BoundInput[],
    readonly kernels: Kernels,
    private readonly options: RequestOptions,
  ) {
    this.engine = new Engine(options);
    this.reader = new BandReader(this.engine);
  }

  static async open(
    {
      data,
      evalscript,
      sampleType,
      overviews,
    }: { data: RequestData[]; evalscript: string; sampleType: SampleType; overviews: boolean },
    options: RequestOptions,
  ): Promise<Renderer> {
    const opened = new Map<CollectionInput, Promise<Catalog>>();
    const wanted = data.map((entry) => collectionFor(entry, options));
    const catalogs = await Promise.all(wanted.map((input) => memo(opened, input, () => openCatalog(input, options))));
    const sources = data.map(({ id }, i) => ({ id, bands: [...catalogs[i].bands.keys()] }));
    const script = await loadScript(evalscript, {
      sources,
      sampleType,
      limits: options.scriptLimits,
      signal: options.signal,
    });
    try {
      const inputs = script.setup.inputs.map((input) =>
        bindInput(input, data[input.source], catalogs[input.source], overviews),
      );
      return new Renderer(script, inputs, await loadKernels(), options);
    } catch (error) {
      script.close();
      throw error;
    }
  }

  /** Says a thing once, however many canvases it is true of. */
  warn(message: string): void {
    if (!this.warned.has(message)) this.options.onWarning?.(message);
    if (this.warned.size < 1000) this.warned.add(message);
  }

  canvas(place: Place, size: Size): Canvas {
    const canvas = canvasOf(place, ...sidesOf(place, size), this.options.maxSize);
    if (place.frame === LON_LAT && (size.resx ?? 0) >= 1 && canvas.width * canvas.height === 1) {
      this.warn(`resx is in the units of the bounds, so ${size.resx} means degrees and gives a single pixel`);
    }
    return canvas;
  }

  /** The scenes of a place, inside each input's own period and `limit`. */
  select({ bounds }: Place, limit: TimeSpan = { from: -Infinity, to: Infinity }): Promise<Selection> {
    return Promise.all(
      this.inputs.map(async ({ catalog, data, span: own }) => {
        const { maxCloudCoverage, mosaickingOrder = 'mostRecent' } = data.dataFilter ?? {};
        const span = { from: Math.max(own.from, limit.from), to: Math.min(own.to, limit.to) };
        const scenes = span.from > span.to ? [] : await catalog.search({ ...span, bounds, maxCloudCoverage });
        return { scenes: inMosaickingOrder(scenes, mosaickingOrder), span };
      }),
    );
  }

  /** A sentence for each input that has no scene. */
  lacks(selection: Selection): string[] {
    return this.inputs.flatMap(({ catalog, data }, i) => {
      const query = { ...selection[i].span, maxCloudCoverage: data.dataFilter?.maxCloudCoverage };
      return selection[i].scenes.length > 0 ? [] : noSceneMessage(catalog, query, 'these bounds');
    });
  }

  async render({ canvas, selection, cover, outputs, needsScenes, onPixels }: Job): Promise<Rendering> {
    const { inputs, reader } = this;
    const { signal } = this.options;
    const samples = inputs.map((input, i) => samplesOf(input, selection[i].scenes, selection[i].span));
    const { normalizationFactor = 1 } = inputs[0]?.catalog ?? {};
    const run = await this.script.start({
      inputs: samples.map(({ told }) => told),
      outputs,
      normalizationFactor,
      signal,
    });
    try {
      refuseHugeOutputs(run.outputs, canvas);
      const kept = samples.map(({ groups }, i) => run.kept[i].map((position) => groups[position]));
      if (needsScenes && kept.flat(2).length === 0) {
        throw new NoScene('the period has scenes, but the script keeps none of them');
      }
      const planes = kept.reduce((sum, groups, i) => sum + groups.length * inputs[i].recipe.bands.length, 1);
      const side = 2 ** Math.max(4, Math.min(8, Math.floor(Math.log2(BLOCK_SAMPLES / planes) / 2)));
      const cells: Cells[][] = run.outputs.map(() => []);
      let done = 0;
      for (const block of blocksOf(canvas, side)) {
        await pace(signal);
        const inside = insideOf(block, cover);
        const values = await Promise.all(
          kept.map((groups, i) =>
            mapLimited(groups, MOSAICS_AT_ONCE, (scenes) =>
              mosaicBlock(reader, scenes, inputs[i].recipe, block, inside),
            ),
          ),
        );
        const results = await run.evaluate(values, block.count);
        results.forEach((bands, i) => (cells[i] = bands.map((band, j) => paste(cells[i][j], band, block))));
        onPixels?.((done += block.count));
      }
      const { warnings, ...report } = await run.finish();
      for (const warning of warnings) this.warn(warning);
      return {
        ...report,
        outputs: run.outputs.map((output, i) => ({ ...output, cells: cells[i] })),
        inputs: inputs.map(({ script, data, recipe }, i) => ({
          id: data.id ?? script.key,
          type: data.type,
          mosaicking: script.mosaicking,
          units: Object.fromEntries(recipe.bands.map((band, j) => [band, recipe.units[j]])),
          samples: kept[i].length,
          scenes: kept[i].flat().map(summarize),
        })),
      };
    } finally {
      run.abandon();
    }
  }

  async close(): Promise<void> {
    this.script.close();
    await this.engine.close();
  }
}
