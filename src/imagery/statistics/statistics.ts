import { PlotproofError } from '../../core/errors.js';
import { isoTime } from '../../geo/time.js';
import { expectOneOf } from '../../plots/options.js';
import { inSpan } from '../collections/catalog.js';
import { Renderer, type Selection } from '../requests/renderer.js';
import { areaFor, parseStatisticsRequest } from '../requests/schemas.js';
import type { RequestOptions, StatisticsRequest, UsedInput } from '../requests/types.js';
import { describeGrid, placeOf, type Area, type ResultGrid } from '../sampling/area.js';
import { coverOf } from '../sampling/cover.js';
import { ScriptError } from '../script/script-error.js';
import type { ScriptEngine } from '../script/types.js';
import { intervalsOf, type Interval } from './intervals.js';
import { nativeCanvas } from './native-canvas.js';
import { checkOutputs, outputStatistics, type OutputStatistics } from './outputs.js';

export interface StatisticsOptions extends RequestOptions {
  /**
   * `pixel`, the default, counts in full every pixel of the request's grid that the geometry touches.
   * `area` uses the imagery's own cells, and counts each by the exact share that the geometry covers.
   */
  weighting?: 'pixel' | 'area';
}

/** An interval has either `outputs` and `inputs`, or an `error`. */
export interface IntervalStatistics {
  interval: { from: string; to: string };
  outputs?: OutputStatistics;
  inputs?: UsedInput[];
  error?: { type: 'BAD_REQUEST' | 'EXECUTION_ERROR' | 'TIMEOUT'; message: string };
}

export interface StatisticsResult {
  /** `PARTIAL` if some intervals failed. When all do, the call fails. */
  status: 'OK' | 'PARTIAL';
  /** The intervals that have a scene, oldest first. */
  data: IntervalStatistics[];
  /** The pixels that the geometry touches, or by area the sum of their shares. Null without data, as is `grid`. */
  geometryPixelCount: number | null;
  weighting: 'pixel' | 'area';
  grid: ResultGrid | null;
  engine: ScriptEngine | null;
  /** Why the script was not compiled. */
  reason?: string;
  /** Why there is no data. */
  message?: string;
}

/** A request whose script, collections and rasters stay open. Runs may overlap. */
export interface PreparedStatistics {
  /** Without an area, that of the request. An area without a size takes the request's. */
  run(area?: Area): Promise<StatisticsResult>;
  close(): Promise<void>;
}

function within(selection: Selection, interval: Interval): Selection {
  const inner = { from: interval.from, to: interval.to - 1 };
  return selection.map(({ scenes }) => ({ scenes: scenes.filter(({ time }) => inSpan(time, inner)), span: interval }));
}

const hasScenes = (selection: Selection): boolean => selection.some(({ scenes }) => scenes.length > 0);

function describeError(error: PlotproofError): IntervalStatistics['error'] {
  const { message } = error;
  if (error instanceof ScriptError) return { type: error.limit === 'time' ? 'TIMEOUT' : 'BAD_REQUEST', message };
  return {
    type: error.code === 'invalid_option' || error.code === 'too_large' ? 'BAD_REQUEST' : 'EXECUTION_ERROR',
    message,
  };
}

/** Checks a request and its script against the collections, and gets ready to run it. */
export async function prepareStatistics(
  body: StatisticsRequest,
  options: StatisticsOptions = {},
): Promise<PreparedStatistics> {
  const { weighting = 'pixel', maxSize, onProgress } = options;
  expectOneOf('the weighting', weighting, ['pixel', 'area']);
  const { input, aggregation, calculations } = parseStatisticsRequest(body);
  const { intervals, skipped } = intervalsOf(aggregation);
  const all = skipped ? [...intervals, skipped] : intervals;
  if (all.length === 0) throw new PlotproofError('invalid_option', 'aggregation.timeRange ends as it starts');
  const period = { from: all[0].from, to: all[all.length - 1].to - 1 };
  const byArea = weighting === 'area';
  const renderer = await Renderer.open(
    { data: input.data, evalscript: aggregation.evalscript, sampleType: 'FLOAT32', overviews: !byArea },
    options,
  );
  try {
    checkOutputs(renderer.script.setup.outputs, calculations);
  } catch (error) {
    await renderer.close();
    throw error;
  }

  async function run(other?: Area): Promise<StatisticsResult> {
    const area = areaFor(input, aggregation, other);
    const place = await placeOf(area);
    const asked = byArea ? undefined : renderer.canvas(place, area);
    const found = await renderer.select(place, period);
    const dropped =
      skipped && hasScenes(within(found, skipped))
        ? `the scenes from ${isoTime(skipped.from)} on are left out, as their interval is incomplete; see lastIntervalBehavior`
        : undefined;
    if (dropped) renderer.warn(dropped);
    const due = intervals.map((interval) => within(found, interval)).filter(hasScenes);
    if (due.length === 0) {
      const message = dropped ?? renderer.lacks(found).join('; ');
      renderer.warn(message);
      return { status: 'OK', data: [], geometryPixelCount: null, weighting, grid: null, engine: null, message };
    }

    const canvas = asked ?? (await nativeCanvas(renderer, found, place, maxSize));
    const cover = coverOf(renderer.kernels, canvas);
    const result: StatisticsResult = {
      status: 'OK',
      data: [],
      geometryPixelCount:
        cover?.reduce((sum, share) => sum + (byArea ? share : Math.ceil(share)), 0) ?? canvas.width * canvas.height,
      weighting,
      grid: describeGrid(canvas),
      engine: null,
    };
    const errors: PlotproofError[] = [];
    for (const selection of due) {
      const interval = { from: isoTime(selection[0].span.from), to: isoTime(selection[0].span.to) };
      try {
        const { outputs, inputs, engine, reason } = await renderer.render({ canvas, selection, cover });
        result.data.push({
          interval,
          outputs: outputStatistics(outputs, calculations, byArea ? cover : undefined),
          inputs,
        });
        if (result.engine !== 'quickjs') Object.assign(result, { engine }, reason && { reason });
      } catch (error) {
        // A script that runs into a limit at once would do so in every interval.
        const isHopeless = error instanceof ScriptError && error.limit && result.engine === null;
        if (!(error instanceof PlotproofError) || isHopeless) throw error;
        errors.push(error);
        result.data.push({ interval, error: describeError(error) });
      }
      onProgress?.({ stage: 'measuring', done: result.data.length, total: due.length });
    }
    if (errors.length === due.length) throw errors[0];
    return errors.length > 0 ? { ...result, status: 'PARTIAL' } : result;
  }

  return { run, close: () => renderer.close() };
}

/** The statistics of an evalscript's outputs for each interval of a period, as Sentinel Hub's Statistical API gives them. */
export async function statistics(
  request: StatisticsRequest,
  options: StatisticsOptions = {},
): Promise<StatisticsResult> {
  const prepared = await prepareStatistics(request, options);
  return prepared.run().finally(() => prepared.close());
}
