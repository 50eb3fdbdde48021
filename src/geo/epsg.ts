import { PlotproofError } from '../core/errors.js';
import { crsFromDefinition, WGS84, type Crs } from './crs.js';

/** The EPSG code in a name such as `4326`, `EPSG:32630`, an OGC URN or URL, or `CRS84`. Null for anything else. */
export function epsgCode(name: string | number): number | null {
  const text = String(name).trim();
  if (/^([\w:/.-]*[:/])?CRS:?84$/i.test(text)) return 4326;
  const match = /^(?:[\w:/.-]*EPSG(?:[:/][\d.]*)?[:/ ])?(\d{4,6})$/i.exec(text);
  return match && Number(match[1]);
}

/** The reference system with an EPSG code or name, a proj string, or WKT. */
export async function loadCrs(name: string | number): Promise<Crs> {
  const code = epsgCode(name);
  if (code === null) {
    const text = String(name).trim();
    return crsFromDefinition(text.includes('DATUM[') ? await (await import('./datum.js')).withDatumShift(text) : text);
  }
  if (code === 4326) return WGS84;
  const { default: table } = await import('../../generated/epsg.txt?raw');
  const definition = new RegExp(`\n${code === 900913 ? 3857 : code} (.*)`).exec(table)?.[1];
  if (!definition)
    throw new PlotproofError('unsupported', `EPSG:${code} is not a known reference system; give a proj string for it`);
  return crsFromDefinition(definition);
}
