// Parsing coordinates into lists costs more than measuring them, so a geometry stays text until someone looks at it.
import type { Feature, Geometry } from 'geojson';
import { polygonOf, type Shapes } from '../../geo/shapes.js';
import type { PlotIdentity } from '../identify.js';
import type { Plot, PlotError } from '../plot.js';

const decoder = new TextDecoder();

/** A feature's method of this name gives its geometry as JSON, which saves a writer building it only to print it. */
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

/** A plot that is one polygon of some shapes. */
export class ShapedPlot implements Plot {
  readonly declaredArea = null;

  constructor(
    readonly plotid: string,
    readonly properties: Record<string, unknown>,
    readonly shapes: Shapes,
    readonly part: number,
  ) {}

  /** Made anew each time. */
  get geometry(): Geometry {
    return { type: 'Polygon', coordinates: polygonOf(this.shapes, this.part) };
  }

  geometryJson(): string {
    const { xy, rings, parts } = this.shapes;
    const texts: string[] = [];
    for (let ring = parts[this.part]; ring < parts[this.part + 1]; ring++) {
      const positions: string[] = [];
      let [x, y] = ['', ''];
      // An outline that follows cells changes one coordinate at a time, and printing a number is most of the work.
      for (let at = 2 * rings[ring], first = at; at < 2 * rings[ring + 1]; at += 2) {
        if (at === first || xy[at] !== xy[at - 2]) x = String(xy[at]);
        if (at === first || xy[at + 1] !== xy[at - 1]) y = String(xy[at + 1]);
        positions.push(`${x},${y}`);
      }
      texts.push(positions.join('],['));
    }
    return `{"type":"Polygon","coordinates":[[[${texts.join(']],[[')}]]]}`;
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
  readonly #plot: ScannedPlot | ShapedPlot;
  #geometry?: Geometry | null;

  constructor(plot: ScannedPlot | ShapedPlot, properties: Properties) {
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
  return plot instanceof ScannedPlot || plot instanceof ShapedPlot
    ? new LazyFeature(plot, properties)
    : { type: 'Feature', properties, geometry: plot.geometry };
}
