import { memo } from '../../../core/collections.js';
import { PlotproofError } from '../../../core/errors.js';
import { partVertices } from '../../../geo/shapes.js';
import { featureOf } from '../../../plots/batch/lazy-geometry.js';
import { gather } from '../../../plots/batch/stream.js';
import { startNormalize } from '../../../plots/normalize/normalize.js';
import type { PlotInput } from '../../../plots/options.js';
import type { Plot } from '../../../plots/plot.js';
import { Engine } from '../../../zonal/engine.js';
import { startCheck, type CheckOptions } from '../../check.js';
import type { CheckFeature, CheckRun } from '../../result.js';
import { loadStack } from '../../stack/load.js';
import { Aggregator } from '../aggregate.js';
import { candidatesOf, selectionFor, UNSEEN_SHARE, type Candidate } from './candidates.js';
import { planSheds, ShedDrawer } from './draw.js';
import { errorOf } from './failure.js';
import { rankSheds } from './rank.js';
import { checkShedSettings } from './settings.js';
import type { CandidateFeature, ShedFeature, ShedProperties, ShedResult, ShedSettings } from './types.js';

export interface ShedOptions extends CheckOptions, ShedSettings {}

export interface RunningSheds {
  run: CheckRun | null;
  /** In input order at first. Once the features have all been taken, they are complete, and ranked. */
  sheds: ShedFeature[];
  features: AsyncGenerator<CandidateFeature[]>;
}

/** Each facility's sheds. Facilities that share an identifier get sheds of different names. */
async function readFacilities(input: PlotInput, options: ShedOptions): Promise<ShedFeature[][]> {
  const names = new Set<string>();
  return (await gather(startNormalize(input, { ...options, locationType: 'facility' }).batches)).map((facility) => {
    let name = facility.properties.plotid;
    for (let copy = 2; names.has(name); copy++) name = `${facility.properties.plotid} (${copy})`;
    names.add(name);
    return planSheds(facility, name, options);
  });
}

/** Fails the sheds that the options cannot serve. If that is all of them, the options are refused. */
function vet(sheds: ShedFeature[], expectMeans: (shed: ShedProperties) => void): void {
  for (const { properties } of sheds) {
    try {
      if (!properties.error) expectMeans(properties);
    } catch (cause) {
      properties.error = errorOf(cause);
    }
  }
  const unserved = sheds.find(({ properties }) => properties.error?.code === 'invalid_option')?.properties.error;
  if (unserved && sheds.every(({ properties }) => properties.error))
    throw new PlotproofError('invalid_option', unserved.message);
}

/** No exposure is claimed for land that was not seen. */
function exposureOf({
  error,
  results,
  area,
  unmapped_area: unmapped,
  plot_area: plotArea,
}: ShedProperties): number | null {
  if (error) return null;
  if (results?.noncompliance_area) return results.noncompliance_area;
  const observed = (results?.aggregate_area ?? 0) - (results?.unobserved_area ?? 0);
  const isSeen = observed >= (1 - UNSEEN_SHARE) * (plotArea ?? 0) && (unmapped ?? 0) <= UNSEEN_SHARE * (area ?? 0);
  return isSeen && !results?.incomplete ? 0 : null;
}

/** Candidates come strip by strip, so small batches read few blocks twice, and take far less memory. */
const VERTICES_IN_BATCH = 500_000;

async function* toScreen(chunks: AsyncIterable<Candidate[]>): AsyncGenerator<Plot[]> {
  let vertices = 0;
  for await (const chunk of chunks) {
    const plots: Plot[] = [];
    for (const { plot } of chunk) {
      plots.push(plot);
      vertices += partVertices(plot.shapes, plot.part);
      if (vertices < VERTICES_IN_BATCH) continue;
      vertices = 0;
      yield* [plots.splice(0), []];
    }
    if (plots.length > 0) yield plots;
  }
}

async function* unscreened(chunks: AsyncIterable<Candidate[]>): AsyncGenerator<CandidateFeature[]> {
  for await (const chunk of chunks) {
    yield chunk.map(
      ({ plot, area }) =>
        featureOf<object>(plot, { plotid: plot.plotid, ...plot.properties, area }) as CandidateFeature,
    );
  }
}

async function* summedUp(
  results: AsyncIterable<CheckFeature[]>,
  sheds: ShedFeature[],
): AsyncGenerator<CandidateFeature[]> {
  const totals = new Map<unknown, Aggregator>();
  for await (const features of results) {
    for (const { properties } of features) {
      const { metadata } = properties;
      Object.assign(properties, metadata);
      memo(totals, metadata.shed_id, () => new Aggregator()).add({ type: 'Feature', geometry: null, properties });
    }
    yield features as CandidateFeature[];
  }
  for (const { properties } of sheds) {
    properties.results = totals.get(properties.shed_id)?.finish().properties ?? null;
    properties.exposure = exposureOf(properties);
  }
  rankSheds(sheds).forEach((shed, place) => (sheds[place] = shed));
}

/** As `supplySheds`, a chunk of plots at a time. It refuses bad options, a bad stack and a bad file at once. */
export async function startSheds(input: PlotInput, options: ShedOptions = {}): Promise<RunningSheds> {
  checkShedSettings(options);
  const stack = await loadStack(options);
  const facilities = await readFacilities(input, options);
  const sheds = facilities.flat();
  const drawer = new ShedDrawer(stack, options);
  vet(sheds, (shed) => {
    drawer.expectMeans(shed);
    if (!options.shedsOnly) selectionFor(stack, shed.commodity_type, options);
  });

  async function* candidates(): AsyncGenerator<Candidate[]> {
    const engine = new Engine(options);
    try {
      for (const [done, own] of facilities.entries()) {
        options.onProgress?.({ stage: 'delineating', done, total: facilities.length });
        await drawer.draw(engine, own);
        for (const shed of own)
          if (!shed.properties.error && !options.shedsOnly) yield* candidatesOf(engine, shed, stack, options);
      }
      options.onProgress?.({ stage: 'delineating', done: facilities.length, total: facilities.length });
    } finally {
      await engine.close();
    }
  }

  if (options.plotsOnly || options.shedsOnly) return { run: null, sheds, features: unscreened(candidates()) };
  // The stack has its alerts already. The mapping names columns of the facilities, which the candidates do not have.
  const { run, features } = await startCheck(toScreen(candidates()), {
    ...options,
    layers: stack,
    alerts: false,
    mapping: undefined,
  });
  return { run, sheds, features: summedUp(features, sheds) };
}

export async function supplySheds(input: PlotInput, options: ShedOptions = {}): Promise<ShedResult> {
  const { run, sheds, features } = await startSheds(input, options);
  return { type: 'FeatureCollection', features: await gather(features), sheds, run };
}
