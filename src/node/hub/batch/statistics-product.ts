import { PlotproofError } from '../../../core/errors.js';
import { unitsOfStatistics } from '../../../imagery/batch/processing-units.js';
import { writeJson } from '../../../imagery/process/encode.js';
import { prepareStatistics } from '../../../imagery/statistics/statistics.js';
import { statisticsReply } from '../process-routes.js';
import type { Entry } from './ledger.js';
import { libraryOptions, type Product, type Workspace, type WorkspaceOf } from './workspace.js';

/** Writes a feature's file, which holds its `response` or its `error`. */
export function writeStatistics({ bucket, paths }: Workspace, feature: Entry, content: object): Promise<void> {
  const { id, identifier } = feature;
  return bucket.write(paths.of(feature), writeJson({ id, identifier: identifier || String(id), ...content }));
}

export async function statisticsProduct(workspace: WorkspaceOf<'statistics'>): Promise<Product> {
  const prepared = await prepareStatistics(workspace.order.request, libraryOptions(workspace));
  return {
    rehearse: (area) => prepared.run(area),
    async deliver(feature, area, lastTry) {
      const result = await prepared.run(area);
      const errors = result.data.flatMap(({ error }) => error ?? []);
      const passing = errors.find(({ type }) => type === 'EXECUTION_ERROR');
      if (passing && !lastTry) throw new PlotproofError('changed', passing.message);
      await writeStatistics(workspace, feature, { response: statisticsReply(result) });
      const error = result.data.length === 0 ? 'No data' : errors[0] && `Some intervals failed: ${errors[0].message}`;
      return { status: 'DONE', error, delivered: true, units: unitsOfStatistics(result) };
    },
    close: () => prepared.close(),
  };
}
