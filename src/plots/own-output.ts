import type { PlotError } from './plot.js';
import { isObject, textOf } from './text/fold.js';

type Properties = Record<string, unknown>;

export const GEOCODED: PlotError = {
  code: 'geocoded',
  message: "The point was looked up from an address, so it is not the plot's geolocation.",
};

/** Whether these are properties that Plotproof wrote, with those of its input under `metadata`. */
export function isOwnOutput(properties: Properties): properties is Properties & { metadata: Properties } {
  return isObject(properties.metadata) && typeof properties.plotid === 'string' && 'error' in properties;
}

/** The input properties, whether or not they have been through Plotproof before. */
export function inputProperties(properties: Properties): Properties {
  return isOwnOutput(properties) ? properties.metadata : properties;
}

/** The declared area that an earlier run settled, or undefined if it recorded none. */
export function settledArea(output: Properties): number | null | undefined {
  const area = output.area_source === 'declared' ? output.area : output.declared_area;
  return typeof area === 'number' || area === null ? area : undefined;
}

/** The error that an earlier run recorded. */
export function earlierError({ error }: Properties): PlotError | undefined {
  if (!isObject(error) || typeof error.code !== 'string' || typeof error.message !== 'string') return undefined;
  return { code: error.code, message: error.message };
}

/** Whether a point is marked as geocoded. The flat `geocoded` column survives a trip through a table or a shapefile. */
export function isGeocoded(properties: Properties): boolean {
  if (earlierError(properties)?.code === GEOCODED.code) return true;
  return properties.geocoded != null && !/^(|0|no?|non|false|f|null)$/i.test(textOf(properties.geocoded));
}
