import { z } from 'zod';
import { PlotproofError } from '../../../core/errors.js';
import type { JobStatus } from '../../jobs/types.js';
import { resultUrls } from '../collections/announce.js';
import type { Collection } from '../collections/collections.js';
import { HttpError } from '../http-error.js';
import { route, type Api } from './route.js';

const STATUS: Partial<Record<JobStatus, string>> = { done: 'COMPLETED', failed: 'FAILED', cancelled: 'CANCELLED' };
const FIRST_FAILED = 'WHERE job = ? AND failure IS NOT NULL ORDER BY position LIMIT 100';
const FAILURES = {
  plots: `SELECT plotid, failure AS message FROM results INDEXED BY failed_results
    CROSS JOIN plots USING (job, position) ${FIRST_FAILED}`,
  facilities: `SELECT facility_id, failure AS message FROM facilities ${FIRST_FAILED}`,
};

function progressOf(api: Api, collection: Collection): object {
  const { id, status, total, done, failed, params } = collection;
  const unit = params.sheds ? 'facilities' : 'plots';
  const deliveries = api.outbox.deliveriesOf(collection).map(({ channel, ...state }) => [channel, state] as const);
  return {
    tracking_id: id,
    collection_name: params.name,
    status: STATUS[status] ?? 'PROCESSING',
    // 100 is kept for a job whose results can be fetched.
    percent_done: status === 'done' ? 100 : Math.min(99, Math.floor((100 * done) / (total || 1))),
    unit,
    total,
    done,
    failed,
    failures: failed > 0 ? api.database.all(FAILURES[unit], collection.key) : [],
    error: collection.reason,
    warnings: api.collections.contents(collection).warnings,
    created_at: new Date(collection.createdAt).toISOString(),
    updated_at: new Date(collection.updatedAt).toISOString(),
    urls: status === 'done' ? resultUrls(api, collection) : null,
    webhook: null,
    mail: null,
    ...Object.fromEntries(deliveries),
  };
}

export const PROGRESS_ROUTES = [
  route({
    method: 'get',
    path: '/batch_progress',
    summary: 'How far one or several batches are',
    parameters: z.object({
      tracking_id: z.string().optional(),
      tracking_ids: z.array(z.string()).max(100).optional(),
      filename: z.string().optional().describe("A collection's id or name."),
    }),
    handle({ api, caller, parameters: { tracking_id: id, tracking_ids: ids, filename } }) {
      if ([id, ids, filename].filter(Boolean).length !== 1) {
        throw new PlotproofError('invalid_option', 'give one of tracking_id, tracking_ids and filename');
      }
      const progress = (asked: string): object => progressOf(api, api.collections.get(caller.user, asked));
      return ids ? { batches: ids.map(progress) } : progress((id ?? filename)!);
    },
  }),
  route({
    method: 'post',
    path: '/batch_cancel',
    summary: 'Cancel a batch',
    parameters: z.object({ tracking_id: z.string() }),
    handle({ api, caller, parameters }) {
      const collection = api.collections.get(caller.user, parameters.tracking_id);
      if (!api.jobs.cancel(collection) && collection.status !== 'cancelled') {
        throw new HttpError(409, 'ended', 'the batch has ended already');
      }
      return progressOf(api, api.collections.get(caller.user, collection.id));
    },
  }),
];
