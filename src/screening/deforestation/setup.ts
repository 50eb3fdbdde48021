import { dayOf } from '../../geo/days.js';
import type { Input } from '../../zonal/overlay/input.js';
import { LAST_DAY } from '../../zonal/overlay/recode.js';
import { addLayerInputs, type LayerInputs } from '../stack/inputs.js';
import type { Layer, LayerStack } from '../stack/types.js';
import { CUT_OFF, type Window } from './window.js';

/** A forest or loss layer that a check reads. */
export interface ReadLayer extends LayerInputs {
  layer: Layer;
  /** The days of the window that it covers. */
  firstDay: number;
  lastDay: number;
}

export interface Setup {
  /** Every forest and loss layer. Those that saw no day of the window are not among `read`, and have no data. */
  layers: Layer[];
  read: ReadLayer[];
  inputs: Input[];
  /** The years that loss is summed by. */
  firstYear: number;
  years: number;
}

const yearOf = (date: string): number => Number(date.slice(0, 4));

export function setupOf(stack: LayerStack, { from, to }: Window): Setup {
  const layers = stack.layers.filter(({ role }) => role === 'forest' || role === 'loss');
  const window: [number, number] = [dayOf(from), dayOf(to)];
  const inputs: Input[] = [];
  const read: ReadLayer[] = [];
  for (const layer of layers) {
    const [first, last] = layer.role === 'loss' && layer.covers ? layer.covers.map(dayOf) : [0, LAST_DAY];
    const [firstDay, lastDay] = [Math.max(first, window[0]), Math.min(last, window[1])];
    if (firstDay <= lastDay) read.push({ layer, firstDay, lastDay, ...addLayerInputs(inputs, layer, window) });
  }
  return { layers, read, inputs, firstYear: yearOf(from), years: yearOf(to) - yearOf(from) + 1 };
}

/** Whether a layer's "no" says anything of the days that count. */
export function observes({ layer, lastDay }: ReadLayer): boolean {
  return layer.role === 'forest' || lastDay >= dayOf(CUT_OFF);
}

/** As `Setup` and `Layer` in assembly/deforestation.ts. */
export function packSetup({ read, inputs, firstYear, years }: Setup, valueInputs: number): Int32Array {
  const cutOff = dayOf(CUT_OFF);
  const layers = read.flatMap((each) => [
    Number(each.layer.role === 'loss'),
    Number(each.layer.fallback === true),
    Number(observes(each)),
    Number(each.layer.dates?.encoding === 'year'),
    each.input,
    each.unless,
    Math.max(each.firstDay, cutOff),
    each.lastDay,
  ]);
  return Int32Array.of(read.length, inputs.length, valueInputs, cutOff, firstYear, years, ...layers);
}
