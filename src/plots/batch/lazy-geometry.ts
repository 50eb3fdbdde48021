// Parsing coordinates into lists costs more than measuring them, so a geometry stays text until someone looks at it.
import type { Feature, Geometry } from 'geojson';
import type { PlotIdentity } from '../identify.js';
import type { Plot, PlotError } from '../plot.js';

const decoder = new TextDecoder();

/** Writers call a feature's method of this name, if it has one, for its geometry as JSON. */
export const GEOMETRY_JSON = Symbol.for('plotproof.geometryJson');

export class ScannedPlot implements Plot {
  readonly plotid: string;
  readonly properties: Record<string, unknown>;
  readonly declaredArea: number | null;
  readonly error?: PlotError;

  constructor(
    identity: PlotIdentity,
    private readonly text: Uint8Array,
    private readonly start: number,
    private readonly end: number,
  ) {
    this.plotid = identity.plotid;
    this.properties = identity.properties;
    this.declaredArea = identity.declaredArea;
    this.error = identity.error;
  }

  /** Parsed anew each time. */
  get geometry(): Geometry {
    return JSON.parse(this.geometryJson()) as Geometry;
  }

  geometryJson(): string {
    // None of its strings holds a space.
    return decoder.decode(this.text.subarray(this.start, this.end)).replace(/\s+/g, '');
  }
}

/** Its `geometry` is an own, enumerable property, so it is copied, cloned and stringified as any feature is. */
class LazyFeature<Properties> {
  static readonly #accessor: PropertyDescriptor & ThisType<LazyFeature<unknown>> = {
    enumerable: true,
    configurable: true,
    get() {
      return this.#geometry === undefined ? (this.#geometry = this.#plot.geometry) : this.#geometry;
    },
    set(geometry: Geometry | null) {
      this.#geometry = geometry;
    },
  };

  readonly type = 'Feature';
  readonly properties: Properties;
  declare geometry: Geometry | null;
  readonly #plot: ScannedPlot;
  #geometry?: Geometry | null;

  constructor(plot: ScannedPlot, properties: Properties) {
    this.properties = properties;
    this.#plot = plot;
    Object.defineProperty(this, 'geometry', LazyFeature.#accessor);
  }

  [GEOMETRY_JSON](): string {
    return this.#geometry === undefined ? this.#plot.geometryJson() : JSON.stringify(this.#geometry);
  }
}

/** A feature with a plot's geometry. */
export function featureOf<Properties>(plot: Plot, properties: Properties): Feature<Geometry | null, Properties> {
  return plot instanceof ScannedPlot
    ? new LazyFeature(plot, properties)
    : { type: 'Feature', properties, geometry: plot.geometry };
}
