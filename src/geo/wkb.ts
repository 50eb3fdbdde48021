import type { Geometry, Position } from 'geojson';
import { PlotproofError } from '../core/errors.js';

/** The name of each WKB type code. GeoJSON has the first seven. */
const TYPES = [
  ...['Geometry', 'Point', 'LineString', 'Polygon', 'MultiPoint', 'MultiLineString', 'MultiPolygon'],
  ...['GeometryCollection', 'CircularString', 'CompoundCurve', 'CurvePolygon', 'MultiCurve', 'MultiSurface'],
];
/** PostGIS flags these in the type's high bits; ISO adds 1000 for Z and 2000 for M. */
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];
const DEEPEST = 32;

class WkbReader {
  srid: number | undefined;
  private at = 0;

  constructor(private readonly view: DataView) {}

  geometry(level: number): Geometry {
    const order = this.view.getUint8(this.at++);
    if (order > 1 || level > DEEPEST) throw new RangeError('not WKB');
    const little = order === 1;
    const word = this.integer(little);
    if (word & HAS_SRID) this.srid = this.integer(little);
    const [code, thousands] = [(word & 0xffff) % 1000, Math.floor((word & 0xffff) / 1000)];
    const hasZ = Boolean(word & HAS_Z || thousands & 1);
    const size = 8 * (2 + Number(hasZ) + Number(Boolean(word & HAS_M || thousands & 2)));
    const position = (): Position => {
      const values = [this.view.getFloat64(this.at, little), this.view.getFloat64(this.at + 8, little)];
      if (hasZ) values.push(this.view.getFloat64(this.at + 16, little));
      this.at += size;
      return values;
    };
    const list = <T>(item: () => T): T[] => {
      const items: T[] = [];
      for (let left = this.integer(little); left > 0; left--) items.push(item());
      return items;
    };
    const parts = (): unknown[] => list(() => (this.geometry(level + 1) as { coordinates: unknown }).coordinates);
    const typed = (type: string, coordinates: unknown): Geometry => ({ type, coordinates }) as Geometry;

    const type = TYPES[code];
    if (type === 'Point')
      return typed(
        type,
        position().filter((value) => !Number.isNaN(value)),
      );
    if (type === 'LineString') return typed(type, list(position));
    if (type === 'Polygon')
      return typed(
        type,
        list(() => list(position)),
      );
    if (type === 'GeometryCollection') return { type, geometries: list(() => this.geometry(level + 1)) };
    // The curved types often hold nothing but straight lines.
    if (type === 'CompoundCurve')
      return typed(
        'LineString',
        (parts() as Position[][]).flatMap((line, index) => line.slice(index && 1)),
      );
    if (type === 'CurvePolygon') return typed('Polygon', parts());
    if (type?.startsWith('Multi'))
      return typed(type.replace('Curve', 'LineString').replace('Surface', 'Polygon'), parts());
    if (type !== 'CircularString') throw new RangeError('not WKB');
    throw new PlotproofError('unsupported', 'The geometry has circular arcs; export it with straight segments.');
  }

  private integer(little: boolean): number {
    this.at += 4;
    return this.view.getUint32(this.at - 4, little);
  }
}

/** Reads ISO or PostGIS well-known binary. Measures (M) are left out. */
export function fromWkb(bytes: Uint8Array): { geometry: Geometry; srid?: number } {
  const reader = new WkbReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    return { geometry: reader.geometry(0), srid: reader.srid || undefined };
  } catch (cause) {
    if (cause instanceof PlotproofError) throw cause;
    throw new PlotproofError('invalid_file', 'The WKB geometry is damaged or cut short.', { cause });
  }
}
