import { mapLimited } from '../../../core/collections.js';
import { hasCode, messageOf, PlotproofError } from '../../../core/errors.js';
import type { Chunk } from '../../jobs/types.js';
import { isStorageFault } from '../../server/storage-fault.js';
import type { Entry, Outcome, Start } from './ledger.js';
import { withProduct } from './products.js';
import { writeStatistics } from './statistics-product.js';
import type { Product, Workspace } from './workspace.js';

const FEATURES_AT_ONCE = 64;

/** Hears of each feature that was delivered, and of each try that could not reach a file. */
export type OnTry = (isReached: boolean) => void;

/** Whether another try would end in the same way. */
const isCertain = (error: unknown): boolean =>
  error instanceof PlotproofError &&
  ['script_error', 'invalid_option', 'too_large', 'unsupported'].includes(error.code);

/** A feature of statistics gets its file in any case, so that it is not missed among the others. */
async function fatal(workspace: Workspace, feature: Entry, error: unknown): Promise<Outcome> {
  const message = messageOf(error);
  const outcome: Outcome = { status: 'FATAL', error: message, delivered: false, units: 0 };
  if (workspace.order.type !== 'statistics') return outcome;
  const content = { error: { type: isCertain(error) ? 'BAD_REQUEST' : 'EXECUTION_ERROR', message } };
  await writeStatistics(workspace, feature, content).catch((cause: unknown) => {
    if (isStorageFault(cause)) throw cause;
  });
  return outcome;
}

/** Gives each pending feature of a chunk to `work`. What has ended is recorded, whatever becomes of the others. */
async function settle(
  { ledger, signal }: Workspace,
  chunk: Chunk<Start>,
  work: (feature: Entry) => Promise<Outcome>,
): Promise<void> {
  const pending = ledger.chunk(chunk.spec, chunk.size).filter(({ status }) => status === null);
  const outcomes = new Map<number, Outcome>();
  const errors: unknown[] = [];
  await mapLimited(pending, FEATURES_AT_ONCE, async (feature) => {
    try {
      signal.throwIfAborted();
      outcomes.set(feature.position, await work(feature));
    } catch (error) {
      errors.push(error);
    }
  });
  ledger.settle(outcomes);
  if (errors.length > 0) throw errors.find(isStorageFault) ?? errors[0];
}

/** Throws if some features are worth another try. That try leaves out those that have ended. */
export function workOn(workspace: Workspace, chunk: Chunk<Start>, lastTry: boolean, onTry: OnTry): Promise<void> {
  const attempt = async (product: Product, feature: Entry): Promise<Outcome> => {
    try {
      if (!feature.area) throw new PlotproofError('invalid_option', feature.fault!);
      const outcome = await product.deliver(feature, feature.area, lastTry);
      if (outcome.delivered) onTry(true);
      return outcome;
    } catch (error) {
      workspace.signal.throwIfAborted();
      if (hasCode(error, 'unreachable')) onTry(false);
      if (isStorageFault(error) || !(lastTry || isCertain(error))) throw error;
      return fatal(workspace, feature, error);
    }
  };
  return withProduct(workspace, (product) => settle(workspace, chunk, (feature) => attempt(product, feature)));
}

export function abandon(workspace: Workspace, chunk: Chunk<Start>, cause: string): Promise<void> {
  return settle(workspace, chunk, (feature) => fatal(workspace, feature, cause));
}
