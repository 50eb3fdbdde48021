import { PlotproofError } from '../core/errors.js';
import type { Crs } from '../geo/crs.js';
import { loadCrs } from '../geo/epsg.js';

const DATUM = /DATUM\["([^"]*)",\s*SPHEROID\["[^"]*",\s*([\d.]+)[^[\]]*(?:\[[^\]]*\])?\]/;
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
 * As `loadCrs`. A shapefile's .prj names its datum but not how far that lies from WGS84, which for the older ones is
 * hundreds of metres, so the shift is looked up.
 */
export async function loadPlotCrs(name: string | number): Promise<Crs> {
  const [clause, datum, radius] = DATUM.exec(String(name)) ?? [];
  if (!clause || /TOWGS84|"(D_)?WGS_1984|Auxiliary_Sphere/.test(String(name).replace(/SPHEROID\["[^"]*"/, ''))) {
    return loadCrs(name);
  }
  const shift = await shiftOf(datum);
  if (shift) return loadCrs(String(name).replace(clause, () => `${clause},TOWGS84[${shift}]`));
  if (Number(radius) === MODERN_RADIUS) return loadCrs(name);
  throw new PlotproofError('unsupported', `the datum "${datum}" is not known`);
}
