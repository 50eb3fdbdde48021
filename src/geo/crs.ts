import { messageOf, PlotproofError } from '../core/errors.js';

/** A reference system. Positions are x then y (longitude then latitude), whatever the EPSG's axis order. */
export interface Crs {
  /** Its proj string or WKT, which `crsFromDefinition` turns back into the system. */
  readonly definition: string;
  readonly geographic: boolean;
  /** From WGS84. Gives NaN outside the system's domain. */
  forward(lon: number, lat: number): [number, number];
  /** To WGS84. Gives NaN outside the system's domain. */
  inverse(x: number, y: number): [number, number];
}

export const WGS84: Crs = {
  definition: '+proj=longlat +datum=WGS84',
  geographic: true,
  forward: (lon, lat) => [lon, lat],
  inverse: (x, y) => [x, y],
};

/** Geographic systems, such as SIRGAS 2000 and ETRS89, whose coordinates are taken as WGS84's. */
const SAME_AS_WGS84 = /^\+proj=longlat \+(datum=(WGS84|NAD83)|ellps=(GRS80|WGS84)( \+towgs84=0(,0)+)?)$/;

/** The system of a proj string or WKT. */
export async function crsFromDefinition(definition: string): Promise<Crs> {
  if (SAME_AS_WGS84.test(definition)) return WGS84;
  const { default: proj4 } = await import('proj4');
  try {
    const system = new proj4.Proj(definition);
    const converter = proj4(new proj4.Proj(WGS84.definition), system);
    const guarded =
      (convert: (position: number[]) => number[]) =>
      (a: number, b: number): [number, number] => {
        try {
          const [x, y] = convert([a, b]);
          return Number.isFinite(x) && Number.isFinite(y) ? [x, y] : [NaN, NaN];
        } catch {
          return [NaN, NaN];
        }
      };
    return {
      definition,
      geographic: system.names.includes('longlat'),
      forward: guarded((position) => converter.forward(position)),
      inverse: guarded((position) => converter.inverse(position)),
    };
  } catch (cause) {
    const message = `the reference system "${definition.slice(0, 120)}" is not supported (${messageOf(cause).slice(0, 120)})`;
    throw new PlotproofError('unsupported', message, { cause });
  }
}
