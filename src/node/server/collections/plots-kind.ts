import type { Chunk, JobKind } from '../../jobs/types.js';
import type { Api } from '../api/route.js';
import { filesOf } from './stack-files.js';
import { announcement } from './announce.js';
import type { CheckInput } from './check.runner.js';
import { KINDS, type Batch, type Collection } from './collections.js';
import { planChunks } from './plan-chunks.js';
import { deleteRows, inSlices, plotsAt, putResults, type StoredPlot, type StoredResult } from './rows.js';
import { unchecked } from './unchecked.js';

/** The job behind /batch_process. Its plots are stored already; a chunk is a list of their positions. */
export function plotsKind(api: Api): JobKind<Batch, number[], StoredResult[]> {
  const { database, settings } = api;

  const plotsOf = async (job: Collection, chunk: Chunk<number[]>, signal: AbortSignal): Promise<StoredPlot[]> => {
    const plots: StoredPlot[] = [];
    const positions = chunk.spec.toSorted((a, b) => a - b);
    await inSlices(positions, (slice) => plots.push(...plotsAt(database, job, slice)), signal);
    return plots;
  };
  const put = (job: Collection, results: StoredResult[], signal: AbortSignal): Promise<void> =>
    inSlices(results, (slice) => putResults(database, job, slice), signal);

  return {
    name: KINDS.plots,
    plan: async (job, signal) => (job.params.plotsOnly ? [] : planChunks(database, job, settings.chunkSize, signal)),
    async task(job, chunk, signal) {
      const { analysis } = job.params;
      const input: CheckInput = { plots: await plotsOf(job, chunk, signal), analysis };
      return { runner: 'check', input, files: filesOf(analysis.layers) };
    },
    async store(job, chunk, results, signal) {
      if (results.length !== chunk.size) throw new Error(`${results.length} results came for ${chunk.size} plots`);
      await put(job, results, signal);
      return { failed: results.filter(({ failure }) => failure !== null).length };
    },
    async giveUp(job, chunk, cause, signal) {
      const error = { code: 'check_failed', message: `The check failed: ${cause}` };
      const results = (await plotsOf(job, chunk, signal)).map((plot) => ({
        position: plot.position,
        failure: error.message,
        properties: JSON.stringify(unchecked(plot, error)),
      }));
      await put(job, results, signal);
    },
    finish: (job) => Promise.resolve(announcement(api, job)),
    remove: (job, signal) => deleteRows(database, job, ['plots', 'results'], signal),
  };
}
