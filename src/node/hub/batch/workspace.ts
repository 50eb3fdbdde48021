import type { FeatureArea } from '../../../imagery/batch/features.js';
import type { RequestOptions } from '../../../imagery/requests/types.js';
import { locatePlace } from '../../storage/access.js';
import type { Bucket } from '../../storage/bucket.js';
import type { Hub } from '../hub.js';
import { readingOptions, type Sources } from '../sources.js';
import type { Batch } from './batches.js';
import { Ledger, type Entry, type Outcome } from './ledger.js';
import { parseOrder, type Order } from './orders.js';
import { Paths } from './paths.js';

/** All that one step of a batch works with. */
export interface Workspace {
  hub: Hub;
  batch: Batch;
  order: Order;
  ledger: Ledger;
  /** Where the results go. */
  bucket: Bucket;
  paths: Paths;
  signal: AbortSignal;
}

export type WorkspaceOf<Type extends Order['type']> = Omit<Workspace, 'order'> & {
  order: Extract<Order, { type: Type }>;
};

/** What a type of batch makes of its features, with its script and rasters open. */
export interface Product {
  /** Runs the script over a feature and keeps nothing. */
  rehearse(area: FeatureArea): Promise<unknown>;
  /** Checks what can be checked once the features are known. */
  analyse?(): Promise<void>;
  /** Writes a feature's files. It may be repeated. */
  deliver(feature: Entry, area: FeatureArea, lastTry: boolean): Promise<Outcome>;
  close(): Promise<void>;
}

function orderOf({ secrets }: Hub, { kind, params }: Batch, script?: string): Order {
  return parseOrder(kind, secrets.unseal(params.sealed), script);
}

export async function withWorkspace<Result>(
  hub: Hub,
  batch: Batch,
  signal: AbortSignal,
  work: (workspace: Workspace) => Result | Promise<Result>,
): Promise<Result> {
  const ledger = await Ledger.open(hub.jobs.folder(batch));
  try {
    const order = orderOf(hub, batch, ledger.noted<string>('script'));
    const bucket = await hub.storage.bucket(batch.user, locatePlace(order.delivery).access);
    return await work({ hub, batch, order, ledger, bucket, paths: new Paths(order, batch.id), signal });
  } finally {
    ledger.close();
  }
}

/** Sizes were checked when the features were read. */
export function libraryOptions({ hub, batch, ledger, signal }: Workspace): RequestOptions {
  return { ...readingOptions(hub, batch.user, ledger.noted<Sources>('sources')!, signal), maxSize: Infinity };
}
