import type { Geometry } from 'geojson';
import type { ValidatedFeature, ValidatedProperties } from '../../plots/validate/types.js';
import type { Shelf } from '../../plots/validate/validate.js';
import { GEOMETRY_JSON, toJson } from '../../reports/tables/json.js';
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

/** Keeps waiting features out of memory. A block is a line of all its properties, then a line for each geometry. */
export function spoolShelf(spool: Spool): Shelf {
  return {
    put(features) {
      const properties = toJson(features.map((feature) => feature.properties));
      return spool.add(Buffer.from([properties, ...features.map(({ geometry }) => toJson(geometry))].join('\n')));
    },
    async *take() {
      for await (const block of spool.drain()) {
        const [properties, ...geometries] = Buffer.from(block.buffer, block.byteOffset, block.length)
          .toString()
          .split('\n');
        yield (JSON.parse(properties) as ValidatedProperties[]).map(
          (own, at) => new ShelvedFeature(own, geometries[at]),
        );
      }
    },
  };
}
