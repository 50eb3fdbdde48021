import type { Input } from '../../zonal/overlay/input.js';
import type { Layer } from './types.js';

/** Which inputs hold a layer's codes and those of its `unless`, which is -1 without one. */
export interface LayerInputs {
  input: number;
  unless: number;
}

/**
 * Adds the inputs that tell where a layer says yes. It says no, whatever its own code, where `unless` says yes.
 * `window` has the first and last day, since 1970, on which a dated value is a yes.
 */
export function addLayerInputs(inputs: Input[], layer: Layer, window?: [number, number]): LayerInputs {
  const { where, dates, minPatchHa } = layer;
  const unless = layer.unless ? inputs.push({ band: layer.unless, recode: { where: layer.unless.where } }) - 1 : -1;
  const patches = minPatchHa ? { hectares: minPatchHa, unless: unless < 0 ? undefined : unless } : undefined;
  return { input: inputs.push({ band: layer, recode: { where, dates, window }, patches }) - 1, unless };
}
