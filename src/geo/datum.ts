import { PlotproofError } from '../core/errors.js';
import { loadCrs } from './epsg.js';

const DATUM = /DATUM\["([^"]*)",\s*SPHEROID\["[^"]*",\s*([\d.]+),\s*([\d.]+)[^[\]]*(?:\[[^\]]*\])?\]/;
/** The ellipsoids of WGS84 and of the modern datums that agree with it have this radius. */
const MODERN_RADIUS = 6_378_137;
/** Datums that Esri names differently. */
const ESRI_NAMES: Record<string, number> = {
  provisionalsamerican1956: 4248,
  bogota: 4218,
  corregoalegre: 4225,
  indonesian1974: 4238,
  kertau: 4245,
  wgs1972: 4322,
};

const keyOf = (name: string): string => name.toLowerCase().replace(/^d_|datum|[^a-z\d]/g, '');

async function shiftOf(datum: string): Promise<string | undefined> {
  const { default: table } = await import('../../generated/datums.txt?raw');
  const codes = Object.entries(JSON.parse(table) as Record<string, number>);
  const code = codes.find(([name]) => keyOf(name) === keyOf(datum))?.[1] ?? ESRI_NAMES[keyOf(datum)];
  const system = code ? await loadCrs(code).catch(() => undefined) : undefined;
  return /\+towgs84=(\S+)/.exec(system?.definition ?? '')?.[1];
}

/**
 * WKT with its datum's shift. Esri's WKT, as in a shapefile's .prj, names its datum but not how far that lies from
 * WGS84, which for the older ones is hundreds of metres.
 */
export async function withDatumShift(wkt: string): Promise<string> {
  const [clause, datum, radius, flattening] = DATUM.exec(wkt) ?? [];
  if (!clause || /TOWGS84|"(D_)?WGS_1984|Auxiliary_Sphere/.test(wkt.replace(/SPHEROID\["[^"]*"/, ''))) return wkt;
  const shift = await shiftOf(datum);
  if (shift) return wkt.replace(clause, () => `${clause},TOWGS84[${shift}]`);
  // A sphere is a convention of global products, and has no shift.
  if (Number(radius) === MODERN_RADIUS || Number(flattening) === 0) return wkt;
  throw new PlotproofError('unsupported', `the datum "${datum}" is not known`);
}
