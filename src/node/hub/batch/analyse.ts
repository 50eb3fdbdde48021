import { rm } from 'node:fs/promises';
import type { ByteSource } from '../../../core/byte-source.js';
import { hasCode, PlotproofError } from '../../../core/errors.js';
import { pace } from '../../../core/run.js';
import {
  geoPackageFeatures,
  gridFeatures,
  type BatchFeature,
  type FeatureChoice,
} from '../../../imagery/batch/features.js';
import { readText } from '../../../imagery/documents.js';
import { areaFor } from '../../../imagery/requests/schemas.js';
import { DEFAULT_MAX_SIZE, type Size } from '../../../imagery/sampling/area.js';
import type { ChunkPlan } from '../../jobs/types.js';
import { locatePlace, type Place } from '../../storage/access.js';
import { refuse } from '../errors.js';
import type { Hub } from '../hub.js';
import { sourcesOf } from '../sources.js';
import type { Batch } from './batches.js';
import type { Start } from './ledger.js';
import { withProduct } from './products.js';
import { withWorkspace, type Product, type Workspace } from './workspace.js';

const MOST_FEATURES = 700_000;
const MOST_FEATURE_SIDE = 3500;
/** A chunk is what is done again after a stop or a kill, and its features are in memory together. */
const CHUNK = { features: 1000, pixels: 4_000_000 };
const REHEARSALS = 5;

async function openPlace({ hub, batch }: Workspace, place: Place): Promise<ByteSource> {
  const { access, key } = locatePlace(place);
  return (await hub.storage.bucket(batch.user, access)).open(key);
}

/** Notes the tiles and the script, so that a batch that is resumed goes on with the same ones. */
async function freeze(workspace: Workspace): Promise<void> {
  const { hub, batch, order, ledger, signal } = workspace;
  ledger.note('sources', sourcesOf(hub, batch.user, order.request.input.data));
  if (!order.reference) return;
  const source = await openPlace(workspace, order.reference);
  ledger.note('script', (await readText(source, { signal }).finally(() => source.close?.())).text);
}

function sizing({ order, hub }: Workspace): Pick<FeatureChoice, 'size' | 'maxSize'> {
  const { maxSize = DEFAULT_MAX_SIZE } = hub.settings;
  const { width, height, resx, resy }: Size =
    (order.type === 'statistics' ? order.request.aggregation : order.request.output) ?? {};
  const stated = (width ?? height ?? resx ?? resy) ? { width, height, resx, resy } : undefined;
  if (order.type === 'statistics') return { size: (own) => stated ?? own ?? {}, maxSize };
  return { size: (own) => own ?? stated, maxSize: Math.max(maxSize, MOST_FEATURE_SIDE) };
}

async function* featuresOf(workspace: Workspace): AsyncGenerator<BatchFeature[]> {
  const { order, signal } = workspace;
  const { input } = order.request;
  if ('grid' in order.features) {
    yield* gridFeatures(order.features.grid, areaFor(input));
    return;
  }
  const source = await openPlace(workspace, order.features.geoPackage);
  const within = (input.bounds?.bbox ?? input.bounds?.geometry) && areaFor(input);
  try {
    yield* geoPackageFeatures(source, { ...sizing(workspace), within, signal });
  } finally {
    await source.close?.();
  }
}

/** Gives their number. */
async function storeFeatures(workspace: Workspace): Promise<number> {
  const { order, ledger, bucket, paths, signal } = workspace;
  let [count, usable] = [0, 0];
  for await (const features of featuresOf(workspace)) {
    await pace(signal);
    if ((count += features.length) > MOST_FEATURES) refuse(`a batch has at most ${MOST_FEATURES} features`);
    const unnamed = order.type !== 'statistics' && features.find(({ identifier }) => identifier === '');
    if (unnamed) refuse(`feature ${unnamed.id} has no identifier`);
    usable += features.filter(({ area }) => area).length;
    ledger.add(features, (feature) =>
      bucket.ignoresCase ? paths.of(feature).normalize().toLowerCase() : paths.of(feature),
    );
  }
  if (count === 0) refuse(order.request.input.bounds ? 'no feature meets the bounds' : 'there are no features');
  if (usable === 0) refuse(`no feature can be used; feature ${ledger.at(1).id}: ${ledger.at(1).fault}`);
  ledger.putInOrder();
  return count;
}

/** A script that fails on each of a few features from all over the input is wrong, and not just those features. */
async function rehearse({ ledger }: Workspace, product: Product, count: number): Promise<void> {
  const positions = Array.from({ length: REHEARSALS }, (_, i) => 1 + Math.floor((i * (count - 1)) / (REHEARSALS - 1)));
  let failure: PlotproofError | undefined;
  for (const area of [...new Set(positions)].flatMap((position) => ledger.at(position).area ?? [])) {
    const result = await product.rehearse(area).catch((error: unknown) => error);
    if (!hasCode(result, 'script_error') && !hasCode(result, 'invalid_option')) return;
    failure ??= result;
  }
  if (failure) throw failure;
}

async function cutChunks({ hub, ledger, signal }: Workspace): Promise<ChunkPlan<Start>[]> {
  const most = Math.min(hub.settings.chunkSize, CHUNK.features);
  const plans: ChunkPlan<Start>[] = [];
  let pixels = 0;
  for (let rows = ledger.following([0, 0], most); rows.length > 0; await pace(signal)) {
    for (const row of rows) {
      const last = plans.at(-1);
      if (last && last.size < most && (pixels += row.pixels) <= CHUNK.pixels) {
        last.size++;
      } else {
        plans.push({ spec: [row.locality, row.position], size: 1 });
        pixels = row.pixels;
      }
    }
    const { locality, position } = rows.at(-1)!;
    rows = ledger.following([locality, position + 1], most);
  }
  return plans;
}

/** Checks a batch's script, reads its features, and cuts them into chunks. */
export async function analyse(hub: Hub, batch: Batch, signal: AbortSignal): Promise<ChunkPlan<Start>[]> {
  // An analysis that a kill cut short starts again.
  await rm(hub.jobs.folder(batch), { recursive: true, force: true });
  await withWorkspace(hub, batch, signal, freeze);
  return withWorkspace(hub, batch, signal, (workspace) =>
    withProduct(workspace, async (product) => {
      await rehearse(workspace, product, await storeFeatures(workspace));
      await product.analyse?.();
      return cutChunks(workspace);
    }),
  );
}
