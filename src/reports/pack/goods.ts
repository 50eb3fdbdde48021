import { memo } from '../../core/collections.js';
import { commodityOfHs } from '../../plots/commodities/commodities.js';
import type { Commodity } from '../../plots/normalize/types.js';
import { quote } from '../../plots/text/fold.js';
import { EU_LIMITS } from './limits.js';
import type { Entry } from './review.js';
import type { FieldProblem, Goods } from './types.js';

/** One commodity of the statement, with the included plots that it comes from. */
export interface Consignment {
  goods: Goods;
  commodity: Commodity | null;
  entries: Entry[];
  /** Whether the net weight was added up from the plots, and so may not be the shipment's. */
  isSummed?: boolean;
}

/** The value that all have, if they agree. */
function common<Value>(values: (Value | null)[]): Value | undefined {
  const distinct = new Set(values);
  return distinct.size === 1 ? (values[0] ?? undefined) : undefined;
}

function named(entries: Entry[]): string {
  const first = entries.slice(0, 5).map(({ feature }) => quote(feature.properties.plotid));
  return first.join(', ') + (entries.length > first.length ? ` and ${entries.length - first.length} more` : '');
}

/** The goods as the supplier's file tells them. A field is filled only where every plot of the commodity has it. */
function fromPlots(included: Entry[]): Consignment[] {
  const groups = new Map<string | null, Entry[]>();
  for (const entry of included) memo(groups, entry.payload.hs_code ?? entry.commodity, () => []).push(entry);
  return [...groups.values()].map((entries) => {
    const payloads = entries.map(({ payload }) => payload);
    const weighed = payloads.every(
      (payload) => payload.product_quantity_unit === 'kg' && payload.product_quantity !== null,
    );
    const weight = weighed ? payloads.reduce((sum, payload) => sum + (payload.product_quantity ?? 0), 0) : 0;
    const commodity = common(entries.map((entry) => entry.commodity)) ?? null;
    const description = common(payloads.map((payload) => payload.product_trade_name));
    const goods = {
      hsHeading: payloads[0].hs_code?.match(/^\d{2,10}$/)?.[0],
      descriptionOfGoods: description && description.length <= 150 ? description : undefined,
      netWeight: Number(weight.toFixed(3)) || undefined,
    };
    return { goods, commodity, entries, isSummed: weight > 0 };
  });
}

/** Shares the included plots among the goods. Whatever does not fit is added to `refused`. */
export function consignmentsOf(given: Goods[] | undefined, all: Entry[], refused: FieldProblem[]): Consignment[] {
  const included = all.filter((entry) => entry.included);
  if (!given?.length) return fromPlots(included);

  const known = new Set(all.map(({ feature }) => feature.properties.plotid));
  const consignments = given.map((goods, index): Consignment => {
    const refuse = (key: string, message: string): number =>
      refused.push({ field: `commodities.${index}.${key}`, message });
    const commodity = (goods.hsHeading && commodityOfHs(goods.hsHeading)) || null;
    const listed = goods.plotids && new Set(goods.plotids);
    const stranger = goods.plotids?.find((plotid) => !known.has(plotid));
    if (stranger !== undefined) refuse('plotids', `There is no plot ${quote(stranger)} in the results.`);
    const entries = included.filter((entry) =>
      listed ? listed.has(entry.feature.properties.plotid) : !commodity || (entry.commodity ?? commodity) === commodity,
    );
    const large = entries.filter(({ shapes }) => shapes.some(({ area = 0 }) => area > EU_LIMITS.pointArea));
    if (large.length > 0 && goods.hsHeading && commodity !== 'cattle') {
      refuse('hsHeading', `Only cattle may have points of over 4 ha, as these plots have: ${named(large)}.`);
    }
    return { goods, commodity: commodity ?? common(entries.map((entry) => entry.commodity)) ?? null, entries };
  });

  const placed = new Set(consignments.flatMap(({ entries }) => entries));
  const strays = included.filter((entry) => !placed.has(entry));
  if (strays.length > 0) {
    const message = `These plots belong to none of the commodities: ${named(strays)}. Add theirs, or exclude them.`;
    refused.push({ field: 'commodities', message });
  }
  return consignments;
}
