import { loadKernels } from '../../core/load-kernels.js';
import { pace } from '../../core/run.js';
import { polygonsOf } from '../../geo/walk.js';
import { commodityOption } from '../commodities/commodities.js';
import { countryOption } from '../countries/names.js';
import { Geocoder } from '../geocoding/geocoder.js';
import type { Layer } from '../layer.js';
import { expectOneOf, type PlotInput } from '../options.js';
import { readBatches, type PlotBatch } from '../read.js';
import { Describer } from './describe.js';
import { keepEarlier } from './earlier.js';
import { toFeature, type Entry } from './entry.js';
import { routePoints } from './routing.js';
import { Tally } from './tally.js';
import type {
  LocationType,
  NormalizedFeature,
  NormalizeMetadata,
  NormalizeOptions,
  NormalizeResult,
  NormalizeSummary,
} from './types.js';

/** Features in input order, and the account of them, which is complete once they have all been taken. */
export interface Normalizing {
  batches: AsyncIterable<NormalizedFeature[]>;
  summary(): NormalizeSummary;
  metadata(): NormalizeMetadata;
}

/** Sees each entry before it becomes a feature, and may change it. `at` is its place in the batch. */
export type Amend = (entry: Entry, batch: PlotBatch, at: number) => void;

/** The name of a single file, without its folder or a URL's query. */
function fileNameOf(input: PlotInput): string | null {
  const file: unknown = Array.isArray(input) ? input[0] : input;
  const named = typeof file === 'object' && file !== null && 'size' in file && 'name' in file ? file.name : file;
  const name = named instanceof URL ? named.href : named;
  return typeof name === 'string' ? name.replace(/^(https?:[^?#]*).*/is, '$1').replace(/.*[/\\]/s, '') : null;
}

export function startNormalize(input: PlotInput, given: NormalizeOptions = {}, amend?: Amend): Normalizing {
  expectOneOf('the location type', given.locationType, ['plot', 'facility']);
  expectOneOf('the date order', given.dateOrder, ['dmy', 'mdy']);
  const commodity = given.commodityType === undefined ? undefined : commodityOption(given.commodityType);
  const country = given.country === undefined ? undefined : countryOption(given.country);
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    given.onWarning?.(message);
  };
  const options = { ...given, onWarning };
  const geocoder = new Geocoder(options);
  const tally = new Tally();

  function entryOf(batch: PlotBatch, at: number, describer: Describer, pointsAre: LocationType): Entry {
    const plot = batch.plots[at];
    const hasOutline = plot.geometry !== null && polygonsOf(plot.geometry).length > 0;
    const entry: Entry = {
      plot,
      description: describer.describe(plot.properties, commodity),
      locationType: options.locationType ?? (hasOutline ? 'plot' : pointsAre),
      geocoded: null,
    };
    keepEarlier(entry, batch.records[at].properties, options);
    if (hasOutline) entry.geocoded = null;
    entry.description.country ??= country;
    return entry;
  }

  async function* batches(): AsyncGenerator<NormalizedFeature[]> {
    const kernels = await loadKernels();
    let current: { layer: Layer; describer: Describer; pointsAre: LocationType } | undefined;
    for await (const batch of readBatches(input, options)) {
      if (batch.layer !== current?.layer) {
        current = { layer: batch.layer, describer: new Describer(batch, options), pointsAre: routePoints(batch) };
        tally.startSource(batch);
      }
      const features: NormalizedFeature[] = [];
      for (let at = 0; at < batch.plots.length; at++) {
        await pace(options.signal);
        const entry = entryOf(batch, at, current.describer, current.pointsAre);
        if (!entry.plot.geometry) await geocoder.place(entry, current.describer);
        amend?.(entry, batch, at);
        features.push(toFeature(entry, kernels));
      }
      tally.add(batch, features);
      if (features.length > 0) yield features;
    }
  }

  const summary = (): NormalizeSummary => tally.summary(geocoder.status());
  return {
    batches: batches(),
    summary,
    metadata: () => ({
      ...summary(),
      original_filename: fileNameOf(input),
      sources: tally.sources(),
      reported_rows: tally.reported,
      warnings,
    }),
  };
}

export async function gather<Item>(batches: AsyncIterable<Item[]>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const batch of batches) for (const item of batch) items.push(item);
  return items;
}

export async function normalize(input: PlotInput, options: NormalizeOptions): Promise<NormalizeResult> {
  const run = startNormalize(input, options);
  const features = await gather(run.batches);
  return {
    normalized_geojson: { type: 'FeatureCollection', features, properties: run.summary() },
    metadata: run.metadata(),
  };
}
