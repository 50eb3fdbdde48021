import { geoJSONToWkt } from 'betterknown';
import { isWellFormed } from './well-formed.js';
import type { Row } from './writer.js';

/** The feature's properties with its geometry as a last one, `wkt`. A user's column of that name keeps its place. */
export function withWkt({ properties, geometry }: Row): object {
  const key = properties && 'wkt' in properties ? 'geometry_wkt' : 'wkt';
  return { ...properties, [key]: geometry && isWellFormed(geometry) ? geoJSONToWkt(geometry) : null };
}
