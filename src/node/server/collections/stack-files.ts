import { isObject } from '../../../plots/text/fold.js';
import { isUrl } from '../../../raster/sources/open.js';

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** The paths and tile-name templates that a stack names, wherever in it a `source` is. */
export function filesOf(part: unknown): string[] {
  if (!isObject(part) && !Array.isArray(part)) return [];
  return Object.entries(part).flatMap(([key, value]) => {
    if (key !== 'source') return filesOf(value);
    // A shapefile brings its other parts.
    return textsIn(value).flatMap((text) => (isUrl(text) ? [] : text.replace(/\.shp$/i, '.{part}')));
  });
}
