import type { Kernels } from '../../core/kernels.js';
import { polygonsOf } from '../../geo/walk.js';
import { placedGeometry } from '../normalize/entry.js';
import type { NormalizedFeature } from '../normalize/types.js';
import { euErrors } from './eu-rules.js';
import { error, warning } from './issues.js';
import { placementError } from './placement.js';
import { areaWarnings, outlineWarnings, precisionWarning } from './shape.js';
import type { Issue, Thresholds } from './types.js';

/** The errors of one feature, seen alone. */
export function errorsOf({ geometry: given, properties }: NormalizedFeature, kernels: Kernels): Issue[] {
  const issues = properties.error ? [error(properties.error.code, properties.error.message)] : [];
  const geometry = placedGeometry({ geometry: given, error: properties.error ?? undefined });
  if (!geometry || properties.geocoded) return issues;
  const declaredArea = properties.location_type === 'plot' ? properties.declared_area : null;
  issues.push(...euErrors(geometry, { declaredArea, commodity: properties.commodity_type }, kernels));
  const unmeasured = properties.area === null && polygonsOf(geometry).length > 0;
  if (unmeasured && !issues.some(({ code }) => code === 'self_intersection' || code === 'too_few_vertices')) {
    issues.push(error('self_intersection', 'The outline crosses itself, by less than six decimals show.'));
  }
  const declared = properties.country_source === 'declared' ? properties.country_code : null;
  const misplaced = placementError(geometry, declared ?? undefined);
  if (misplaced) issues.push(misplaced);
  return issues;
}

/** The warnings of one feature, seen alone. A facility's shape and size are its own affair. */
export function warningsOf({ geometry: given, properties }: NormalizedFeature, thresholds: Thresholds): Issue[] {
  const { geocoded, near_border: nearBorder, country_source: countrySource } = properties;
  if (geocoded) {
    const message = `The point was looked up from an address, and is only as precise as its ${geocoded}.`;
    return properties.error ? [] : [warning('geocoded', message)];
  }
  const geometry = placedGeometry({ geometry: given, error: properties.error ?? undefined });
  if (!geometry) return [];
  const issues =
    properties.location_type === 'plot'
      ? [...outlineWarnings(polygonsOf(geometry), thresholds), ...areaWarnings(properties, thresholds)]
      : [];
  const imprecise = precisionWarning(geometry, thresholds);
  if (imprecise) issues.push(imprecise);
  if (nearBorder && countrySource === null) {
    issues.push(warning('near_border', `The location is near a border (${nearBorder.join(', ')}); state its country.`));
  }
  return issues;
}
