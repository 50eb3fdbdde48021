// How much a plot produces, as the file of plots states it.
import { columnsOf } from '../../../plots/mapping/choose.js';
import { mapColumns } from '../../../plots/mapping/map-columns.js';
import { overridesFor } from '../../../plots/mapping/overrides.js';
import { MASS, parseAmount, unitIn } from '../../../plots/mapping/units.js';
import type { ReadOptions } from '../../../plots/options.js';
import type { Plot } from '../../../plots/plot.js';
import { textOf } from '../../../plots/text/fold.js';
import { decimalMarkOf } from '../../../plots/text/numbers.js';

const SAMPLE = 200;
/** 500 kg/ha is a yield, and would be taken for the whole plot's harvest. */
const RATE = /(\/|per|par|por|_) ?(ha|hect|acre)(?!rv)/i;

/** Gives a plot's tonnes, if a column of quantities states them in a unit of mass. */
export function statedTonnes(plots: readonly Plot[], options: ReadOptions): (plot: number) => number | undefined {
  const columns = columnsOf(plots.slice(0, SAMPLE).map(({ properties }) => properties));
  const names = columns.map(({ name }) => name);
  const { quantity, quantity_unit: units } = mapColumns(columns, overridesFor(names, options.mapping), options);
  if (!quantity) return () => undefined;
  const mark = options.decimal ?? decimalMarkOf(columns[names.indexOf(quantity.column)].values);
  return (plot) => {
    const row = plots[plot].properties;
    const unit = units ? textOf(row[units.column]) : '';
    const amount = parseAmount(row[quantity.column], MASS, mark);
    if (!amount || 'fault' in amount || RATE.test(`${quantity.column} ${textOf(row[quantity.column])} ${unit}`))
      return undefined;
    const kilograms = MASS.factors[amount.unit ?? unitIn(unit, MASS) ?? quantity.unit ?? ''];
    return kilograms ? (amount.value * kilograms) / 1000 : undefined;
  };
}
