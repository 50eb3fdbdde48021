// A batch's results as the tiles of a collection.
import { randomUUID } from 'node:crypto';
import { PlotproofError } from '../../../core/errors.js';
import { withCrs } from '../../../geo/bbox-polygons.js';
import { bandsOfOutputs, expectBands } from '../../../imagery/batch/result-bands.js';
import { COG } from '../../../imagery/requests/types.js';
import type { ScriptOutput } from '../../../imagery/script/types.js';
import { locatePlace, rootUrl } from '../../storage/access.js';
import { ingest } from '../byoc/ingest.js';
import { refuse } from '../errors.js';
import type { Hub } from '../hub.js';
import type { Entry } from './ledger.js';
import type { Order } from './orders.js';
import type { Paths } from './paths.js';
import type { ResultFile } from './raster-product.js';
import type { WorkspaceOf } from './workspace.js';

const ANY_BAND = { identifier: '(BAND)', extension: 'tif' };

/** The collection that a batch ingests into, if any. One that it creates has the batch's id. */
export function targetOf(order: Order, batchId: string): string | undefined {
  if (order.type !== 'raster') return undefined;
  return order.output.collectionId ?? (order.output.createCollection ? batchId : undefined);
}

/** All that can be checked without the script. */
export function checkTarget({ collections }: Hub, user: string, order: Order, paths: Paths): void {
  if (order.type !== 'raster' || targetOf(order, '') === undefined) return;
  const { cogOutput, collectionId } = order.output;
  if (!cogOutput) refuse('results that go into a collection need cogOutput');
  if (!/\(BAND\).*\.tiff?$/i.test(paths.of({ id: 1, identifier: '' }, ANY_BAND))) {
    refuse('results that go into a collection need a URL with <outputId> that ends in .<format>');
  }
  if (collectionId === undefined) return;
  const { root } = collections.find(user, collectionId) ?? refuse(`there is no collection ${collectionId}`);
  if (root !== rootUrl(locatePlace(order.delivery).access))
    refuse(`the collection is in ${root}, so the results must be too`);
}

export function prepareCollection(
  { hub, batch, order }: WorkspaceOf<'raster'>,
  files: ResultFile[],
  outputs: ScriptOutput[],
): void {
  const id = targetOf(order, batch.id);
  if (id === undefined) return;
  if (files.some(({ identifier, type }) => type !== COG && identifier !== 'userdata')) {
    refuse('results that go into a collection must be image/tiff');
  }
  const { user } = batch;
  const bands = bandsOfOutputs(outputs);
  if (id === batch.id) {
    const name = hub.batches.description(batch) ?? `Batch ${id}`;
    hub.collections.create({ id, user, name, bands }, locatePlace(order.delivery).access);
  }
  const collection = hub.collections.get(user, id);
  if (collection.bands) expectBands(collection.bands, bands);
  else hub.collections.save({ ...collection, bands });
}

export async function ingestResult(
  { hub, batch, order, paths, signal }: WorkspaceOf<'raster'>,
  feature: Entry,
): Promise<void> {
  const target = targetOf(order, batch.id);
  if (target === undefined) return;
  const collection = hub.collections.get(batch.user, target);
  const path = paths.of(feature, ANY_BAND);
  const { geometry, crs } = feature.area!;
  const { id = randomUUID(), createdAt = Date.now() } = hub.tiles.at(collection, path) ?? {};
  const tile = { id, createdAt, path, coverGeometry: geometry && withCrs(geometry, crs) };
  const { failure } = await ingest(hub, collection, tile, signal);
  if (failure) throw new PlotproofError('invalid_file', `its files were written but not ingested: ${failure}`);
}
