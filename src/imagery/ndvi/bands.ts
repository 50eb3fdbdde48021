import { PlotproofError } from '../../core/errors.js';
import type { Catalog } from '../collections/catalog.js';
import type { NdviOptions, NdviRun } from './types.js';

/** The names that a band goes by, in lower case. Common names come first, as numbers differ between satellites. */
const NAMES = {
  red: ['red', 'b04'],
  green: ['green', 'b03'],
  blue: ['blue', 'b02'],
  nir: ['nir', 'b08', 'nir08', 'b8a'],
  scl: ['scl'],
};

export function findBand({ bands }: Catalog, role: keyof typeof NAMES): string | undefined {
  return NAMES[role].flatMap((name) => [...bands.keys()].filter((band) => band.toLowerCase() === name))[0];
}

/** `band` if the collection has it. */
function requireBand({ name, bands }: Catalog, band: string | undefined, what: string): string {
  if (band !== undefined && bands.has(band)) return band;
  const lack = band === undefined ? what : `band "${band}"`;
  throw new PlotproofError('invalid_option', `${name} has no ${lack} (its bands are: ${[...bands.keys()].join(', ')})`);
}

/** Sentinel-2's scene classes for no data, a defect, cloud shadow, two kinds of cloud, and cirrus. */
const NOT_CLEAR = [0, 1, 3, 8, 9, 10];

/** The bands of the index and of its mask. */
export function chooseBands(
  catalog: Catalog,
  { bands, mask = {}, onWarning }: NdviOptions,
): Pick<NdviRun, 'bands' | 'mask'> {
  if (bands && (!Array.isArray(bands) || bands.length !== 2)) {
    throw new PlotproofError('invalid_option', `the bands are ${String(bands)}; expected two, such as B08,B04`);
  }
  const pair: NdviRun['bands'] = [
    requireBand(catalog, bands?.[0] ?? findBand(catalog, 'nir'), 'near-infrared band; choose two with --bands'),
    requireBand(catalog, bands?.[1] ?? findBand(catalog, 'red'), 'red band; choose two with --bands'),
  ];
  if (mask === false) return { bands: pair, mask: null };
  const { band = findBand(catalog, 'scl'), classes = NOT_CLEAR } = mask;
  if (!Array.isArray(classes) || !classes.every(Number.isFinite)) {
    throw new PlotproofError('invalid_option', 'the classes of the mask must be numbers, such as 3,8,9');
  }
  if (band === undefined && !mask.classes) {
    onWarning?.(`${catalog.name} has no SCL band, so clouds count as clear; name a mask with --mask-band`);
    return { bands: pair, mask: null };
  }
  const name = requireBand(catalog, band, 'SCL band; choose a mask with --mask-band');
  if (!mask.classes && name.toLowerCase() !== 'scl') {
    throw new PlotproofError('invalid_option', `say which values of ${name} are not clear, with --mask-classes`);
  }
  return { bands: pair, mask: { band: name, classes } };
}
