// A GeoTIFF's reference system, from its keys (OGC GeoTIFF 1.1, annex B).
import { loadCrs } from '../../geo/epsg.js';
import type { Directory } from './directory.js';
import { Tag } from './tags.js';

const Key = {
  ModelType: 1024,
  RasterType: 1025,
  Geographic: 2048,
  Datum: 2050,
  Ellipsoid: 2056,
  SemiMajor: 2057,
  SemiMinor: 2058,
  InverseFlattening: 2059,
  Projected: 3072,
  Projection: 3074,
  Method: 3075,
  LinearUnits: 3076,
} as const;

const USER_DEFINED = 32767;
const METHODS: Record<number, string> = {
  1: 'tmerc',
  7: 'merc',
  8: 'lcc',
  10: 'laea',
  11: 'aea',
  17: 'eqc',
  22: 'poly',
  24: 'sinu',
  28: 'cea',
};
/** Each proj parameter, and the keys that writers put it in. */
const PARAMETERS: Record<string, number[]> = {
  lat_1: [3078],
  lat_ts: [3078],
  lat_2: [3079],
  lon_0: [3080, 3084, 3088],
  lat_0: [3081, 3085, 3089],
  x_0: [3082, 3086, 3090],
  y_0: [3083, 3087, 3091],
  k_0: [3092, 3093],
};

export interface GeoKeys {
  numbers: Map<number, number>;
  /** All citations together. */
  text: string;
}

export async function readGeoKeys(directory: Directory): Promise<GeoKeys> {
  const entries = (await directory.numbers(Tag.GeoKeys)) ?? [];
  const doubles = (await directory.numbers(Tag.GeoDoubles)) ?? [];
  const numbers = new Map<number, number>();
  for (let at = 4; at + 3 < entries.length; at += 4) {
    const [key, location, , value] = entries.slice(at, at + 4);
    if (location === 0) numbers.set(key, value);
    else if (location === Tag.GeoDoubles) numbers.set(key, doubles[value]);
  }
  return { numbers, text: (await directory.text(Tag.GeoText)) ?? '' };
}

/** Whether the tie point is a cell's centre. Without the key it is the corner. */
export function pixelIsPoint({ numbers }: GeoKeys): boolean {
  return numbers.get(Key.RasterType) === 2;
}

function codeIn({ numbers }: GeoKeys, key: number): number | undefined {
  const code = numbers.get(key);
  return code && code < USER_DEFINED ? code : undefined;
}

/** The proj parameters of the datum, or of the bare ellipsoid. */
async function datumOf(keys: GeoKeys): Promise<string | undefined> {
  const datum = codeIn(keys, Key.Datum);
  // EPSG numbers the classic datums 2000 above their geographic systems.
  const geographic = codeIn(keys, Key.Geographic) ?? (datum && datum > 6000 && datum < 7000 ? datum - 2000 : undefined);
  if (geographic) return (await loadCrs(geographic)).definition.replace('+proj=longlat ', '');
  const semiMajor = keys.numbers.get(Key.SemiMajor);
  const flattening = keys.numbers.get(Key.InverseFlattening);
  const isModern = semiMajor === 6378137 && Math.abs((flattening ?? 0) - 298.2572) < 1e-3;
  if (isModern || [7019, 7030].includes(codeIn(keys, Key.Ellipsoid) ?? 0)) return '+datum=WGS84';
  // A sphere is a convention of global products; any other bare ellipsoid hides a datum shift of unknown size.
  const isSphere = semiMajor && (keys.numbers.get(Key.SemiMinor) === semiMajor || flattening === 0);
  return isSphere ? `+a=${semiMajor} +b=${semiMajor}` : undefined;
}

function projectionOf(keys: GeoKeys): string | undefined {
  if ((keys.numbers.get(Key.LinearUnits) ?? 9001) !== 9001) return undefined;
  const utm = /^16([01])(\d\d)$/.exec(String(codeIn(keys, Key.Projection)));
  if (utm) return `+proj=utm +zone=${Number(utm[2])}${utm[1] === '1' ? ' +south' : ''}`;
  const method = METHODS[keys.numbers.get(Key.Method) ?? 0];
  if (!method) return undefined;
  const parameters = Object.entries(PARAMETERS).flatMap(([name, sources]) => {
    const value = sources.map((key) => keys.numbers.get(key)).find((found) => found !== undefined);
    return value === undefined ? [] : [`+${name}=${value}`];
  });
  return `+proj=${method} ${parameters.join(' ')}`;
}

/** An EPSG code, a proj string or WKT; undefined if the keys do not settle the system. */
export async function referenceSystem(keys: GeoKeys): Promise<number | string | undefined> {
  const model = keys.numbers.get(Key.ModelType);
  const isProjected = model === 1 || (model !== 2 && keys.numbers.has(Key.Projected));
  const code = codeIn(keys, isProjected ? Key.Projected : Key.Geographic);
  if (code && model !== USER_DEFINED) return code;
  const projection = isProjected ? projectionOf(keys) : model === 2 ? '+proj=longlat' : undefined;
  const datum = projection && (await datumOf(keys));
  return datum ? `${projection} ${datum}` : /ESRI PE String = ([^|]+)/.exec(keys.text)?.[1];
}
