import type { Geometry } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import { CONCERNS } from '../../../reports/pack/concerns.js';
import type { Concern, PackOptions, StatementReview } from '../../../reports/pack/types.js';
import { assertSettled, writePack } from '../../../reports/pack/write.js';
import { reviewStatement } from '../../../reports/public.js';
import { startCheck } from '../../../screening/check.js';
import type { CheckFeature, CheckResult } from '../../../screening/result.js';
import type { Api } from '../api/route.js';
import { sourcesIn } from '../api/uploads.js';
import type { Collection } from './collections.js';
import { analysisFor, resultRows } from './features.js';

export interface PackRequest extends Pick<PackOptions, 'statement' | 'decisions'> {
  from?: string;
  to?: string;
  /** The concerns with which a plot still goes in. With any other it is left out, and the pack records that. */
  include?: Concern[];
  /** Only the plots around these facilities. */
  facilities?: string[];
}

export interface Pack {
  review: StatementReview;
  bytes: AsyncGenerator<Uint8Array>;
}

/** A pack is made in memory. */
const MAX_PLOTS = 250_000;

async function resultsOf(
  api: Api,
  collection: Collection,
  asked: PackRequest,
  signal: AbortSignal,
): Promise<CheckResult> {
  const { analysis, stored } = analysisFor(collection, asked);
  const { run } = stored ? api.collections.contents(collection) : await startCheck([], analysis);
  const features: CheckFeature[] = [];
  for await (const rows of resultRows(api, collection, asked, signal)) {
    for (const { geometry, properties } of rows) {
      if (asked.facilities?.includes(properties.facility_id as string) === false) continue;
      features.push({ type: 'Feature', geometry: JSON.parse(geometry) as Geometry | null, properties });
    }
    if (features.length > MAX_PLOTS) {
      throw new PlotproofError('too_large', `a statement pack takes up to ${MAX_PLOTS} plots; split the batch`);
    }
  }
  return { type: 'FeatureCollection', features, run };
}

/** A collection's statement pack. What would be refused is refused here, before any byte is made. */
export async function packOf(api: Api, collection: Collection, asked: PackRequest, signal: AbortSignal): Promise<Pack> {
  const { reading, files, commodity, sheds } = collection.params;
  const { statement, decisions, include = [] } = asked;
  const { workers, cache } = api.settings;
  const results = await resultsOf(api, collection, asked, signal);
  const options: PackOptions = {
    // The file of a supply shed lists facilities, not these plots.
    ...(!sheds && { ...reading, input: sourcesIn(api.jobs.folder(collection), files) }),
    commodityType: commodity,
    statement,
    decisions,
    decideAll: Object.fromEntries(CONCERNS.map((kind) => [kind, include.includes(kind) ? 'include' : 'exclude'])),
    workers,
    cache,
    signal,
  };
  const review = await reviewStatement(results, options);
  assertSettled(review, 'Exclude them in `decisions`, or include fewer concerns.');
  return { review, bytes: writePack(results, options) };
}
