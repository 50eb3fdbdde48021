import type { Geometry } from 'geojson';
import { GEOMETRY_JSON } from '../../plots/batch/lazy-geometry.js';
import type { ValidatedFeature, ValidatedProperties } from '../../plots/validate/types.js';
import type { Shelf } from '../../plots/validate/validate.js';
import { toJson } from '../../reports/tables/json.js';
import type { Spool } from '../../reports/tables/spool.js';

/** A feature whose geometry is still the text that it was put away as, which is how most writers want it. */
class ShelvedFeature implements ValidatedFeature {
  readonly type = 'Feature';

  constructor(
    readonly properties: ValidatedProperties,
    private readonly text: string,
  ) {}

  get geometry(): Geometry | null {
    return JSON.parse(this.text) as Geometry | null;
  }

  [GEOMETRY_JSON](): string {
    return this.text;
  }
}

/**
 * Keeps waiting features out of memory. A block is a line of all its properties, then a line for each geometry.
 * The two parts are encoded apart, as one accent among the properties would make the geometries slow to encode too.
 */
export function spoolShelf(spool: Spool): Shelf {
  return {
    put(features) {
      const properties = toJson(features.map((feature) => feature.properties));
      const geometries = features.map(({ geometry }) => toJson(geometry)).join('\n');
      return spool.add(Buffer.concat([Buffer.from(`${properties}\n`), Buffer.from(geometries)]));
    },
    async *take() {
      for await (const block of spool.drain()) {
        const bytes = Buffer.from(block.buffer, block.byteOffset, block.length);
        const end = bytes.indexOf('\n');
        const geometries = bytes.toString('utf8', end + 1).split('\n');
        const properties = JSON.parse(bytes.toString('utf8', 0, end)) as ValidatedProperties[];
        yield properties.map((own, at) => new ShelvedFeature(own, geometries[at]));
      }
    },
  };
}
