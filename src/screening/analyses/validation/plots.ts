// The issues of plots that only a map can show.
import { shapePlots } from '../../../plots/batch/shape.js';
import { error, figure, warning } from '../../../plots/validate/issues.js';
import type { Finding, Issue, ValidatedFeature } from '../../../plots/validate/types.js';
import { pace } from '../../../core/run.js';
import type { Engine } from '../../../zonal/engine.js';
import type { Layer } from '../../stack/types.js';
import type { ProtectedAreas } from '../biodiversity/protected.js';
import type { Reading } from '../cells/classes.js';
import { plotBoxes } from '../cells/place.js';
import { derive, Missing, type Maybe } from '../missing.js';
import { waterLayers } from '../water/layers.js';
import { isInWater, readWater, waterArea } from '../water/water.js';

/** The hectares of the circle that stands for a facility's point: a few cells of a water map. */
const SITE_AREA = 0.25;

function waterIssue(reading: Maybe<Reading>): Issue | undefined {
  const verdict = derive(reading, isInWater);
  if (verdict instanceof Missing) return warning('water_not_checked', verdict.reason);
  if (!verdict || reading instanceof Missing) return undefined;
  const percent = Math.round((100 * waterArea(reading, 'permanent')) / reading.area);
  return error('in_water', `${percent}% of it is permanent water, by the layer ${reading.layer.id}.`);
}

export async function checkGround(
  engine: Engine,
  features: ValidatedFeature[],
  layers: readonly Layer[],
  reserves?: ProtectedAreas,
): Promise<Finding[]> {
  const hasWater = waterLayers(layers).length > 0;
  if (!hasWater && !reserves) return features.map(() => ({}));
  const plots = features.map(({ geometry, properties }) => ({
    plotid: properties.plotid,
    // A town's centre says nothing of the ground that the place is on.
    geometry: properties.error || properties.geocoded ? null : geometry,
    properties: {},
    declaredArea: properties.location_type === 'facility' ? SITE_AREA : properties.declared_area,
  }));
  const { shapes } = await shapePlots(engine, plots);
  const readingOf = await readWater(engine, shapes, layers);
  const findings: Finding[] = [];
  for (const [plot, box] of plotBoxes(shapes).entries()) {
    if (plot % 16 === 0) await pace(engine.signal);
    const wet = box && hasWater ? waterIssue(readingOf(plot)) : undefined;
    const sites = (box && reserves?.overlap(shapes, plot, box).sites) ?? [];
    const overlaps = sites.map(({ name, area }) =>
      warning('in_protected_area', `${figure(area)} ha of it lie in the protected area ${name}.`),
    );
    findings.push({ issues: wet ? [wet, ...overlaps] : overlaps });
  }
  return findings;
}
