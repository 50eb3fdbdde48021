import type { PlotError } from '../plot.js';
import { fold, quote, remembering } from './fold.js';

const ZONE = /^(?:(?:wgs ?84|utm|zon[ae]|fuso|huso|fuseau) ?)*(\d{1,2}) ?([c-x]|nor[a-z]+|south|su[drl])?$/;
/** The northings of latitude band S. In the south they would lie below 50°, where nothing is grown. */
const BAND_S = [3_500_000, 4_500_000];
/** Northings that in the other hemisphere would lie beyond 63° south or 72° north. */
const [ONLY_NORTH, ONLY_SOUTH] = [3_000_000, 8_000_000];

const zoneParts = remembering((text) => ZONE.exec(fold(text)));

export function isZone(text: string): boolean {
  const number = Number(zoneParts(text)?.[1]);
  return number >= 1 && number <= 60;
}

/** The zone in a header or a title such as "Easting (UTM 30N)". */
export function zoneIn(text: string): string | undefined {
  const words = fold(text);
  const zone = /\b(?:utm|zon[ae]|fuso|huso|fuseau) ?(\d{1,2} ?(?:[c-x]|nor[a-z]+|south|su[drl])?)\b/.exec(words)?.[1];
  // A bare "zone 3" is as likely a district.
  return zone && (/utm|[fh]uso/.test(words) || /\d[ns]$/.test(zone)) ? zone.trim() : undefined;
}

/** The EPSG code of a WGS84 UTM zone, written with a hemisphere, a latitude band or neither. */
export function utmSystem(zone: string, northing: number): string | PlotError {
  if (!isZone(zone)) return { code: 'invalid_coordinates', message: `${quote(zone)} is not a UTM zone.` };
  const [, number, letters] = zoneParts(zone) as (string | undefined)[];
  let north: boolean;
  if (letters === 's') north = northing > BAND_S[0] && northing < BAND_S[1];
  else if (letters) north = letters.length === 1 ? letters >= 'n' : letters.startsWith('n');
  else if (northing < ONLY_NORTH || northing > ONLY_SOUTH) north = northing < ONLY_NORTH;
  else {
    const message = `UTM zone ${number} may be north or south; add N or S, or give the system with --crs.`;
    return { code: 'invalid_coordinates', message };
  }
  return String((north ? 32600 : 32700) + Number(number));
}
