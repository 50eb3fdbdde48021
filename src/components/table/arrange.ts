import { pace } from '../../core/run.js';
import { fold } from '../../plots/text/fold.js';
import { outcomeOf, type Outcome, type PlotFeature } from '../results/outcome.js';
import { COLUMNS, type Column } from './columns.js';

export interface Arrangement {
  filter: Outcome | null;
  search: string;
  column: Column;
  descending: boolean;
  language: string;
}

const STEP = 2048;
const searchTexts = new WeakMap<PlotFeature, string>();

function searchText(plot: PlotFeature): string {
  let text = searchTexts.get(plot);
  if (text === undefined) {
    const { plotid, supplier_name, country, commodity_type, metadata = {} } = plot.properties;
    const values = [plotid, supplier_name, country, commodity_type, ...Object.values(metadata)];
    text = fold(values.filter((value) => typeof value === 'string' || typeof value === 'number').join(' '));
    searchTexts.set(plot, text);
  }
  return text;
}

/** A stable merge sort that lets the page paint: sorting 100,000 names in one go would freeze it. */
async function sortInSlices(
  items: number[],
  compare: (a: number, b: number) => number,
  signal: AbortSignal,
): Promise<number[]> {
  if (items.length <= STEP) {
    await pace(signal);
    return items.sort(compare);
  }
  const left = await sortInSlices(items.slice(0, items.length >> 1), compare, signal);
  const right = await sortInSlices(items.slice(items.length >> 1), compare, signal);
  for (let at = 0, a = 0, b = 0; at < items.length; at++) {
    if (at % STEP === 0) await pace(signal);
    const fromLeft = b === right.length || (a < left.length && compare(left[a], right[b]) <= 0);
    items[at] = fromLeft ? left[a++] : right[b++];
  }
  return items;
}

/** The indexes of the plots to list, in order. Empty values come last in either direction. */
export async function arrange(plots: readonly PlotFeature[], how: Arrangement, signal: AbortSignal): Promise<number[]> {
  const words = fold(how.search).split(' ').filter(Boolean);
  const rows: number[] = [];
  const keys: ReturnType<Column['key']>[] = [];
  for (const [index, plot] of plots.entries()) {
    if (index % STEP === 0) await pace(signal);
    const wanted =
      (!how.filter || outcomeOf(plot) === how.filter) && words.every((word) => searchText(plot).includes(word));
    keys.push(wanted ? how.column.key(plot) : null);
    if (wanted) rows.push(index);
  }
  const collator = new Intl.Collator(how.language, { numeric: true });
  const sign = how.descending ? -1 : 1;
  const compare = (first: number, second: number): number => {
    const a = keys[first];
    const b = keys[second];
    if (a == null || b == null) return Number(a == null) - Number(b == null);
    return sign * (typeof a === 'number' ? a - (b as number) : collator.compare(a, b as string));
  };
  return sortInSlices(rows, compare, signal);
}

/** The columns that have something to show. */
export async function columnsFor(plots: readonly PlotFeature[], signal: AbortSignal): Promise<Column[]> {
  const columns: Column[] = [];
  for (const column of COLUMNS) {
    await pace(signal);
    if (column.essential || plots.some((plot) => column.key(plot) != null)) columns.push(column);
  }
  return columns;
}
