import type { Position } from 'geojson';
import type { GeocodingPrecision } from '../normalize/types.js';

export interface Address {
  /** The cells that describe the place, the most specific first. */
  lines: string[];
  /** The ISO code of the country, where the row states it apart. */
  country: string | undefined;
}

/** A place, or why there is none, as the end of a sentence about the address. */
export type Geocode = { position: Position; precision: GeocodingPrecision; name: string } | { fault: string };
