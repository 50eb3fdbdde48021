import { PlotproofError } from '../../core/errors.js';
import type { Rendering } from '../requests/renderer.js';
import type { Calculation } from '../requests/types.js';
import { DATA_MASK } from '../sampling/mosaic.js';
import type { ScriptOutput } from '../script/types.js';
import { bandStatistics, type BandStatistics } from './figures.js';

export type OutputStatistics = Record<string, { bands: Record<string, BandStatistics> }>;
type Calculations = Record<string, Calculation>;

function bandNamesOf({ bands, bandNames }: ScriptOutput): string[] {
  return bandNames ?? Array.from({ length: bands }, (_, i) => `B${i}`);
}

/** A named entry replaces `default`; they do not merge. */
function entryFor<Entry>(entries: Record<string, Entry> = {}, name: string): Entry | undefined {
  return Object.hasOwn(entries, name) ? entries[name] : entries.default;
}

function refuseUnknown(entries: object = {}, known: string[], what: string): void {
  const unknown = Object.keys(entries).find((name) => name !== 'default' && !known.includes(name));
  if (unknown === undefined) return;
  throw new PlotproofError(
    'invalid_option',
    `calculations: there is no ${what} "${unknown}"; there are: ${known.join(', ')}`,
  );
}

/** Checks that a script has a mask, and the outputs that the calculations name. */
export function checkOutputs(outputs: ScriptOutput[], calculations?: Calculations): void {
  const ids = outputs.map(({ id }) => id);
  if (!ids.includes(DATA_MASK)) {
    const message = `a script for statistics needs an output "${DATA_MASK}", which is 0 where a pixel does not count`;
    throw new PlotproofError('invalid_option', message);
  }
  refuseUnknown(calculations, ids, 'output');
}

/** The statistics of every output but the mask. */
export function outputStatistics(
  outputs: Rendering['outputs'],
  calculations: Calculations = {},
  cover?: Float32Array,
): OutputStatistics {
  const masks = outputs.find(({ id }) => id === DATA_MASK)!;
  const reported = outputs.filter((output) => output !== masks);
  // One band masks everything, unless it is named after one of the outputs.
  const isShared = masks.cells.length === 1 && !reported.some(({ id }) => id === masks.bandNames?.[0]);
  return Object.fromEntries(
    reported.map((output, position) => {
      const names = bandNamesOf(output);
      const { statistics, histograms } = entryFor(calculations, output.id) ?? {};
      if (output.id !== 'default' && Object.hasOwn(calculations, output.id)) {
        refuseUnknown({ ...statistics, ...histograms }, names, 'band');
      }
      const mask = masks.cells[isShared ? 0 : (masks.bandNames?.indexOf(output.id) ?? position)];
      const bands = names.map((name, i) => {
        const asked = { ks: entryFor(statistics, name)?.percentiles?.k, histogram: entryFor(histograms, name) };
        return [name, bandStatistics(output.cells[i], { mask, cover, ...asked })] as const;
      });
      return [output.id, { bands: Object.fromEntries(bands) }];
    }),
  );
}
