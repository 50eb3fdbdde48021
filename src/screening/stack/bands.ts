import { isObject } from '../../plots/text/fold.js';
import type { Band } from '../../raster/mosaic.js';
import type { Layer } from './types.js';

/** Every band that a layer reads: its own under the key '', and those of keys such as `unless`. */
export function bandsOf(layer: Layer): [key: string, band: Band][] {
  const nested = Object.entries(layer).filter(
    ([key, value]) => key !== 'source' && isObject(value) && ('source' in value || 'band' in value),
  );
  return [
    ['', layer],
    ...nested.map(([key, band]): [string, Band] => [key, { source: layer.source, ...(band as Partial<Band>) }]),
  ];
}
