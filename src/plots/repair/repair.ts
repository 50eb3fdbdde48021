import { loadKernels } from '../../core/load-kernels.js';
import { pace } from '../../core/run.js';
import { pointsOf } from '../../geo/walk.js';
import { rangeError } from '../geometry.js';
import { gather, startNormalize, type Amend } from '../normalize/normalize.js';
import type { NormalizeMetadata } from '../normalize/types.js';
import type { PlotInput } from '../options.js';
import { errorsOf } from '../validate/plot-issues.js';
import { mend } from './mend.js';
import type { PlotChange, RepairedFeature, RepairOptions, RepairResult } from './types.js';

/** The features, and the account of them, which is complete once they have all been taken. */
export interface Repairing {
  batches: AsyncIterable<RepairedFeature[]>;
  metadata(): NormalizeMetadata;
}

export async function startRepair(
  input: PlotInput,
  options: RepairOptions,
  onChange?: (change: PlotChange) => void,
): Promise<Repairing> {
  const kernels = await loadKernels();
  const keepHoles = options.keepHoles === true;
  const pending = new Map<number, PlotChange['repairs']>();
  let seen = 0;

  const amend: Amend = ({ plot, description, geocoded }, { records, identifier }, at) => {
    const index = seen++;
    const before = plot.geometry;
    if (!before || geocoded) return;
    const [after, repairs] = mend(before, { country: description.country, keepHoles, kernels });
    if (repairs.length === 0) return;
    if (plot.error && plot.error.code === rangeError(before)?.code) {
      // Being off the globe may have hidden another error, such as an area that cannot be read.
      const { properties, id } = records[at];
      plot.error = identifier.identify(properties, id, index + 1, pointsOf(after).length > 0).error;
    }
    plot.geometry = after;
    pending.set(index, repairs);
    const areas = { area_before: repairs[0].area_before, area_after: repairs[repairs.length - 1].area_after };
    onChange?.({ index, plotid: plot.plotid, repairs, before, after, ...areas });
  };
  const normalizing = startNormalize(input, options, amend);

  async function* batches(): AsyncGenerator<RepairedFeature[]> {
    let index = 0;
    for await (const batch of normalizing.batches) {
      for (const feature of batch) {
        await pace(options.signal);
        Object.assign(feature.properties, { repairs: pending.get(index) ?? [], issues: errorsOf(feature, kernels) });
        pending.delete(index++);
      }
      yield batch as RepairedFeature[];
    }
  }
  return { batches: batches(), metadata: () => normalizing.metadata() };
}

export async function repair(input: PlotInput, options: RepairOptions): Promise<RepairResult> {
  const changes: PlotChange[] = [];
  const run = await startRepair(input, options, (change) => changes.push(change));
  const features = await gather(run.batches);
  return { type: 'FeatureCollection', features, changes, metadata: run.metadata() };
}
