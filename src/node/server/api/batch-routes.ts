import { KINDS } from '../collections/collections.js';
import { receivePlots } from '../collections/receive.js';
import { acceptBatch, BATCH, batchOf } from './accept-batch.js';
import { route } from './route.js';

const TAGS = 'Any other field, such as `clientid`, is kept with the collection, and fetches can filter on it.';

export const BATCH_ROUTES = [
  route({
    method: 'post',
    path: '/batch_process',
    summary: 'Screen a file of plots in the background',
    parameters: BATCH,
    rest: TAGS,
    upload: 'batch',
    async handle(call) {
      const { reply } = await acceptBatch(call, KINDS.plots, batchOf(call), receivePlots);
      return { ...reply, message: 'Batch processing started in background' };
    },
  }),
];
