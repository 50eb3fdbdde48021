import { polygonsOf } from '../../geo/walk.js';
import type { PlotBatch } from '../read.js';
import { shareOf } from '../mapping/choose.js';
import { readHeader, speaksOfFarms } from '../mapping/headers.js';
import { fold } from '../text/fold.js';
import type { LocationType } from './types.js';

/** In values and file names. "Plant", "Bodega" and the like are left out: farms and villages are called so too. */
const FACILITY_WORDS = new RegExp(
  `(^| )(facilit(y|ies)|mills?|factory|factories|warehouses?|refiner(y|ies)|sawmills?|slaughterhouses?|abattoirs?|silos?|
  processing plant|washing station|usines?|entrepots?|huileries?|scieries?|molinos?|fabricas?|extractoras?|aserraderos?|
  usinas?|armazem|frigorificos?|serrarias?|pabrik|pks|gudang|kilang|nha may)( |$)`.replace(/\n */g, ''),
);

const isFacility = (text: string): boolean => FACILITY_WORDS.test(fold(text));

/**
 * What the points of a layer are, going by its first batch. Without a sign either way they are plots,
 * for which the checks are stricter.
 */
export function routePoints({ plots, layer, identifier, mapping: choices }: PlotBatch): LocationType {
  if (plots.some(({ geometry }) => geometry && polygonsOf(geometry).length > 0)) return 'plot';
  // A list of farms often names the mill that each one supplies.
  if (choices.area || identifier.columns.some(({ name }) => speaksOfFarms(name))) return 'plot';
  const concepts = identifier.columns.flatMap(({ name }) => readHeader(name).concepts);
  const namesFacilities = identifier.columns.some((column) => {
    const isKind = /(^| )(type|tipo|kind|category|jenis|loai)( |$)/.test(fold(column.name));
    const isName = column.name === choices.supplier_name?.column || column.name === choices.plotid?.column;
    return (isKind || isName) && shareOf(column, isFacility) >= 0.5;
  });
  const inName = isFacility(layer.name.replace(/.*[/\\]/, ''));
  return concepts.includes('facility') || namesFacilities || inName ? 'facility' : 'plot';
}
