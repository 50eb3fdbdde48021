import { hasCode, PlotproofError } from '../../core/errors.js';
import type { Layer, Layers } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { fold } from '../text/fold.js';

/** Opens one sheet, table or file of several. */
export type Part = () => Layers | Promise<Layers>;

export function isNamed(name: string, { sheet }: ReadOptions): boolean {
  return sheet !== undefined && (name === sheet || (fold(name) === fold(sheet) && fold(name) !== ''));
}

/** The sheets or tables to read: all of them, or the one that the options name. */
export function chosenSheets<Sheet extends { name: string }>(
  file: string,
  sheets: Sheet[],
  options: ReadOptions,
): Sheet[] {
  if (options.sheet === undefined) return sheets;
  const chosen = sheets.find(({ name }) => name === options.sheet) ?? sheets.find(({ name }) => isNamed(name, options));
  if (chosen) return [chosen];
  const names = sheets.map(({ name }) => name).join(', ');
  throw new PlotproofError('invalid_option', `${file}: has no sheet or table "${options.sheet}"; it has: ${names}`);
}

/**
 * The layers of the parts that hold locations. Each part that is left out is named in a warning. One that has only
 * addresses, beside others with coordinates, is taken for a list of farmers and not of plots.
 */
export async function* layersWithPlots(file: string, parts: Part[], options: ReadOptions): AsyncGenerator<Layer> {
  const refusals: PlotproofError[] = [];
  const addressed: Layer[] = [];
  let found = false;
  for (const part of parts) {
    try {
      for await (const layer of await part()) {
        found ||= !layer.table?.addressesOnly;
        if (layer.table?.addressesOnly) addressed.push(layer);
        else yield layer;
      }
    } catch (error) {
      if (!hasCode(error, 'no_location')) throw error;
      refusals.push(error);
    }
  }
  if (!found && addressed.length === 0) {
    const reasons = refusals.slice(0, 5).map(({ message }) => message);
    throw new PlotproofError('no_location', reasons.join('\n') || `${file}: is empty, so it holds no locations`);
  }
  for (const { message } of refusals) options.onWarning?.(`left out ${message}`);
  if (!found) yield* addressed;
  for (const { name } of found ? addressed : []) {
    options.onWarning?.(`left out ${name}: has addresses but no coordinates; name it with --sheet to read it`);
  }
}
