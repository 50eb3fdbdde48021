// How layers mark the cells of a grid, for the jobs that look at more than the cells under a plot.
import type { Fault } from '../../../core/errors.js';
import type { Input } from '../../../zonal/overlay/input.js';
import { addLayerInputs, type LayerInputs } from '../../stack/inputs.js';
import type { Layer } from '../../stack/types.js';
import { Missing } from '../missing.js';

/** The bits of a cell's marks. */
export const Mark = { Inside: 1, Seen: 2, Yes: 4, Excluded: 8 } as const;

export interface MarkRule extends LayerInputs {
  /** Whether its yes takes cells away, where others choose them. */
  excludes: boolean;
  fallback: boolean;
  /** For an input of values, which marks only cells that are inside. */
  probability?: { range: [number, number]; threshold: number };
}

/** Some layers, with the part that each plays in choosing cells. */
export class Selection {
  readonly inputs: Input[] = [];
  readonly rules: MarkRule[] = [];
  /** The layer of each input. */
  readonly layers: Layer[] = [];

  /** A layer is a mask, unless it is given a `probability`. `window` is as for `addLayerInputs`. */
  add(
    layer: Layer,
    how: Partial<Pick<MarkRule, 'excludes' | 'probability'>> & { window?: [number, number] } = {},
  ): void {
    const { excludes = false, probability, window } = how;
    const places = probability
      ? { input: this.inputs.push({ band: layer }) - 1, unless: -1 }
      : addLayerInputs(this.inputs, layer, window);
    this.rules.push({ ...places, excludes, fallback: !!layer.fallback && !excludes, probability });
    while (this.layers.length < this.inputs.length) this.layers.push(layer);
  }

  /** The first of some faults, one for each input. */
  unread(faults: readonly (Fault | undefined)[]): Missing | undefined {
    const input = faults.findIndex(Boolean);
    return input < 0 ? undefined : Missing.unread(this.layers[input], (faults[input] as Fault).message);
  }
}
