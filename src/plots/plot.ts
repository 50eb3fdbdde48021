import type { Geometry } from 'geojson';

/** Why a plot could not be read or measured. */
export interface PlotError {
  /** A validation code, such as `self_intersection`, where one fits. */
  code: string;
  message: string;
}

/** One input feature or row, as every analysis sees it. A row that cannot be read is still a plot, with an `error`. */
export interface Plot {
  /** The user's own identifier, else the position in the file, from 1. */
  plotid: string;
  /** In WGS84, and otherwise as the file had it. */
  geometry: Geometry | null;
  /** Every input property but the identifier and the geometry. */
  properties: Record<string, unknown>;
  /** The area that the file states, in hectares. */
  declaredArea: number | null;
  error?: PlotError;
}
