import type { Geometry } from 'geojson';
import type { Kernels } from '../../core/kernels.js';
import { geometryArea } from '../../geo/area.js';
import { pointsOf, polygonsOf } from '../../geo/walk.js';
import { ASSUMED_AREA } from '../batch/circles.js';
import { locate, type Place } from '../countries/locate.js';
import { countryName, eitherCountry } from '../countries/names.js';
import { highestRisk } from '../countries/risk.js';
import { rangeError } from '../geometry.js';
import { GEOCODED } from '../own-output.js';
import type { Plot } from '../plot.js';
import { windingFault } from '../validate/winding.js';
import type { Description } from './describe.js';
import type { GeocodingPrecision, LocationType, NormalizedFeature, NormalizedProperties } from './types.js';

/** A plot on its way to being a feature. Geocoding and repair change it before the feature is made. */
export interface Entry {
  plot: Plot;
  description: Description;
  locationType: LocationType;
  geocoded: GeocodingPrecision | null;
}

/** Starts the notes that follow from the geometry, and so are not carried over from an earlier run. */
export const OF_GEOMETRY = 'Location: ';

const NOWHERE: Place = { code: null, candidates: [] };

/** The geometry, if it can be placed on the globe. */
export function placedGeometry({ geometry, error }: Pick<Plot, 'geometry' | 'error'>): Geometry | null {
  return geometry && !(error && rangeError(geometry)) ? geometry : null;
}

type Area = [NormalizedProperties['area'], NormalizedProperties['area_source']];

function areaOf({ plot, locationType }: Entry, geometry: Geometry | null, kernels: Kernels, notes: string[]): Area {
  const polygons = geometry ? polygonsOf(geometry) : [];
  if (geometry && polygons.length > 0) {
    if (!windingFault(kernels, polygons)) return [geometryArea(geometry), 'measured'];
    notes.push(`${OF_GEOMETRY}the outline crosses or overlaps itself, so it has no one area.`);
    return [null, null];
  }
  if (plot.declaredArea !== null) return [plot.declaredArea, 'declared'];
  const points = geometry && !plot.error && locationType === 'plot' ? pointsOf(geometry).length : 0;
  return points > 0 ? [ASSUMED_AREA * points, 'assumed'] : [null, null];
}

export function toFeature(entry: Entry, kernels: Kernels): NormalizedFeature {
  const { plot, locationType, geocoded } = entry;
  const { payload, country: declared, notes } = entry.description;
  const geometry = placedGeometry(plot);
  const { code: found, candidates } = geometry ? locate(geometry) : NOWHERE;
  const code = declared ?? found;
  const nearBorder = candidates.length > 1;
  if (nearBorder) notes.push(`${OF_GEOMETRY}near a border, in ${eitherCountry(candidates)}.`);
  payload.production_country = code && countryName(code);
  const [area, source] = areaOf(entry, geometry, kernels, notes);
  // An address is a fair way to place a mill.
  const excused = plot.error?.code === GEOCODED.code && locationType === 'facility' && geocoded !== null;
  return {
    type: 'Feature',
    properties: {
      plotid: plot.plotid,
      supplier_name: payload.supplier_name,
      supplier_address: payload.supplier_address,
      commodity_type: payload.product_type,
      location_type: locationType,
      country: payload.production_country,
      country_code: code,
      country_source: declared ? 'declared' : found ? 'geometry' : null,
      country_risk: highestRisk(declared ? [declared, ...candidates] : candidates),
      near_border: nearBorder ? candidates : null,
      area,
      area_source: source,
      declared_area: plot.declaredArea,
      geocoded,
      eudr_payload: payload,
      notes,
      error: excused ? null : (plot.error ?? null),
      metadata: plot.properties,
    },
    geometry: plot.geometry,
  };
}
