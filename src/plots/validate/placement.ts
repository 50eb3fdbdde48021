import type { Geometry } from 'geojson';
import { firstPosition, swapAxes } from '../../geo/walk.js';
import { locate, mayLieIn } from '../countries/locate.js';
import { countryName, eitherCountry } from '../countries/names.js';
import { rangeError } from '../geometry.js';
import { error } from './issues.js';
import type { Issue } from './types.js';

/** The geometry with its axes swapped, if that puts it in the country; without `country`, in any. */
export function swappedInto(geometry: Geometry, country: string | undefined): Geometry | undefined {
  const swapped = swapAxes(geometry);
  return !rangeError(swapped) && mayLieIn(swapped, country) ? swapped : undefined;
}

function whereIs(geometry: Geometry): string {
  const { candidates } = locate(geometry);
  if (!mayLieIn(geometry)) return `${candidates.length > 0 ? 'partly ' : ''}in no country's land or coastal waters`;
  return `in ${eitherCountry(candidates)}`;
}

/** What is wrong with where a geometry lies, given the country that is declared for it. */
export function placementError(geometry: Geometry, country: string | undefined): Issue | undefined {
  if (mayLieIn(geometry, country)) return undefined;
  const position = firstPosition(geometry);
  const lies = `The location is ${whereIs(geometry)}`;
  const swapped = swappedInto(geometry, country);
  if (!swapped)
    return error('outside_country', country ? `${lies}, not in ${countryName(country)}.` : `${lies}.`, position);
  const advice = country ? '' : ' Give the country with --country to have it repaired.';
  const message = `${lies}; with longitude and latitude swapped it is ${whereIs(swapped)}.${advice}`;
  return error('swapped_coordinates', message, position);
}
