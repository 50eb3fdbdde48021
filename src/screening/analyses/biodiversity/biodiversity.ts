import { pace } from '../../../core/run.js';
import type { Analysis, Screening } from '../analysis.js';
import { plotBoxes } from '../cells/place.js';
import { readByYear, unmeasuredArea } from '../cells/classes.js';
import { derive, Missing, type Maybe } from '../missing.js';
import type { AnalysisOptions } from '../options.js';
import type { BiodiversityProperties } from '../result.js';
import type { VectorOptions } from '../vectors/read.js';
import { DEFAULT_REACH } from '../settings.js';
import { describeCanopy, HEIGHT_SCALE } from './canopy.js';
import { measureConnectivity } from './connectivity.js';
import type { Overlap } from './protected.js';

const NO_FILE = new Missing('No file of protected areas was given.');

export async function biodiversity(
  { stack, window }: Screening,
  options: AnalysisOptions & VectorOptions,
): Promise<Analysis<BiodiversityProperties>> {
  const {
    protectedAreas: file = stack.vectors?.protectedAreas?.source,
    connectivityRadius = DEFAULT_REACH.biodiversity,
  } = options;
  const reserves =
    file === undefined ? undefined : await (await import('./protected.js')).ProtectedAreas.load(file, options);
  const canopies = stack.layers.filter(({ role }) => role === 'canopy_height');

  return async ({ engine, batch: { shapes } }) => {
    const heightsOf = await readByYear(engine, shapes, canopies, 'canopy_height', HEIGHT_SCALE);
    const connectivity = await measureConnectivity(engine, shapes, stack.layers, window.to, connectivityRadius);
    const overlaps: Maybe<Overlap>[] = [];
    for (const [plot, box] of plotBoxes(shapes).entries()) {
      if (plot % 16 === 0) await pace(engine.signal);
      overlaps.push(reserves && box ? reserves.overlap(shapes, plot, box) : NO_FILE);
    }
    return (plot) => {
      const years = heightsOf(plot);
      const canopy = derive(years, describeCanopy);
      const score = derive(canopy, ({ heterogeneity }) =>
        derive(connectivity[plot], (share) => (heterogeneity + share) / 2),
      );
      return {
        annual_chm: derive(canopy, ({ heights }) => heights),
        canopy_unmeasured_area: derive(years, (list) => unmeasuredArea(list[list.length - 1])),
        diversity_score: score,
        canopy_heterogeneity: derive(canopy, ({ heterogeneity }) => heterogeneity),
        forest_connectivity: connectivity[plot],
        uncertainty_sd: derive(score, () => derive(canopy, ({ deviation }) => deviation / 2)),
        protected_area: derive(overlaps[plot], ({ area }) => area),
        protected_areas: derive(overlaps[plot], ({ sites }) => sites),
      };
    };
  };
}
