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

/** Whether these are such properties from a table, where nested ones have become `metadata.name` and `error.code`. */
export function isFlatOutput(properties: unknown): properties is Properties {
  if (!isObject(properties) || !('plotid' in properties) || isObject(properties.metadata)) return false;
  const names = Object.keys(properties);
  // Binary formats leave out what is null.
  const hasError = 'error' in properties || 'error.code' in properties;
  if (('area_source' in properties && hasError) || 'eudr_payload.referenced_dds' in properties) return true;
  const isMarked = hasError || 'incomplete' in properties || 'location_type' in properties;
  return isMarked && names.some((name) => /^metadata\.|^(rule|error\.code)$/.test(name));
}

/** Undoes the flattening, as far as reading needs. */
export function nestedAgain(flat: Properties): Properties {
  const metadata = Object.entries(flat).flatMap(([name, value]) =>
    name.startsWith('metadata.') ? [[name.slice(9), value]] : [],
  );
  const nested: Properties = { ...flat, plotid: textOf(flat.plotid), metadata: Object.fromEntries(metadata) };
  nested.error =
    flat['error.code'] == null ? null : { code: flat['error.code'], message: textOf(flat['error.message']) };
  for (const name of ['area', 'declared_area']) if (typeof flat[name] === 'string') nested[name] = Number(flat[name]);
  return nested;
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
