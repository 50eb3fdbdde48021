import { PlotproofError } from '../../core/errors.js';
import type { Catalog } from '../collections/catalog.js';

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
export function requireBand({ name, bands }: Catalog, band: string | undefined, what: string): string {
  if (band !== undefined && bands.has(band)) return band;
  const lack = band === undefined ? `${what} by a name that is known; choose it with --bands` : `band "${band}"`;
  throw new PlotproofError('invalid_option', `${name} has no ${lack}; its bands are: ${[...bands.keys()].join(', ')}`);
}
