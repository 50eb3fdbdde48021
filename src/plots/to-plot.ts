import { WGS84, type Crs } from '../geo/crs.js';
import { pointsOf } from '../geo/walk.js';
import { NO_GEOMETRY, placeGeometry } from './geometry.js';
import type { PlotIdentifier } from './identify.js';
import type { PlotRecord } from './layer.js';
import { earlierError, isOwnOutput } from './own-output.js';
import type { Plot } from './plot.js';
import { isObject } from './text/fold.js';

/** Turns a record, which may be a parsed GeoJSON Feature, into a plot. `position` counts from 1. */
export function toPlot(
  record: PlotRecord,
  identifier: PlotIdentifier,
  position: number,
  crs: Crs = WGS84,
  swap = false,
): Plot {
  const { geometry, error: misplaced } = placeGeometry(record.geometry, crs, swap);
  const isPoint = geometry !== null && geometry.type !== 'Polygon' && pointsOf(geometry).length > 0;
  const identity = identifier.identify(record.properties, record.id, position, isPoint);
  const plot: Plot = {
    plotid: identity.plotid,
    geometry,
    properties: identity.properties,
    declaredArea: identity.declaredArea,
  };
  const error = record.error ?? misplaced ?? identity.error;
  if (!error) return plot;
  const { properties, row } = record;
  // Plotproof's own output still knows why a geometry is missing.
  const earlier = error === NO_GEOMETRY && isObject(properties) && isOwnOutput(properties) && earlierError(properties);
  plot.error = earlier || (row === undefined ? error : { code: error.code, message: `Row ${row}: ${error.message}` });
  return plot;
}
