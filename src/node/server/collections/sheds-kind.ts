import type { NormalizedFeature } from '../../../plots/normalize/types.js';
import type { JobKind } from '../../jobs/types.js';
import type { Api } from '../api/route.js';
import { filesOf } from './stack-files.js';
import { announcement } from './announce.js';
import { KINDS, type Batch, type Collection } from './collections.js';
import { addPlots, deleteRows, inSlices, putResults } from './rows.js';
import type { ShedInput, ShedOutput } from './shed.runner.js';

/** Each facility has this many positions for its plots, so that their order does not depend on which ends first. */
const PLOTS_A_FACILITY = 2 ** 24;

/** The job behind /batch_supply_shed. A chunk is the position of one facility. */
export function shedsKind(api: Api): JobKind<Batch, number, ShedOutput> {
  const { database } = api;

  const dropPlots = (job: Collection, facility: number, signal: AbortSignal): Promise<void> => {
    const first = facility * PLOTS_A_FACILITY;
    return deleteRows(database, job, ['plots', 'results'], signal, [first, first + PLOTS_A_FACILITY]);
  };
  const record = (job: Collection, facility: number, failure: string | null, sheds: string | null): void => {
    const sql = 'UPDATE facilities SET failure = ?, sheds = ? WHERE job = ? AND position = ?';
    database.run(sql, failure, sheds, job.key, facility);
  };

  return {
    name: KINDS.sheds,
    plan(job) {
      const sql = 'SELECT position AS spec, 1 AS size FROM facilities WHERE job = ? ORDER BY position';
      return Promise.resolve(database.all(sql, job.key));
    },
    task(job, { spec }) {
      const sql = 'SELECT feature FROM facilities WHERE job = ? AND position = ?';
      const facility = JSON.parse(database.get<{ feature: string }>(sql, job.key, spec)!.feature) as NormalizedFeature;
      const { analysis, sheds, plotsOnly, commodity } = job.params;
      const input: ShedInput = { facility, analysis, sheds, plotsOnly, commodity, first: spec * PLOTS_A_FACILITY };
      return Promise.resolve({ runner: 'shed', input, files: filesOf(analysis.layers) });
    },
    async store(job, { spec }, { sheds, plots, results }, signal) {
      await dropPlots(job, spec, signal);
      await inSlices(plots, (slice) => addPlots(database, job, slice), signal);
      await inSlices(results, (slice) => putResults(database, job, slice), signal);
      const failure =
        sheds.find(({ properties }) => properties.error)?.properties.error?.message ??
        results.find((result) => result.failure)?.failure ??
        null;
      return { failed: failure === null ? 0 : 1, commit: () => record(job, spec, failure, JSON.stringify(sheds)) };
    },
    async giveUp(job, { spec }, cause, signal) {
      await dropPlots(job, spec, signal);
      record(job, spec, cause, null);
    },
    finish: (job) => Promise.resolve(announcement(api, job)),
    remove: (job, signal) => deleteRows(database, job, ['plots', 'results', 'facilities'], signal),
  };
}
