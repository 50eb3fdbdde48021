// The sheds of a facility: which ones the options ask for, and their outlines.
import type { Geometry, Position } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import { geometryArea } from '../../../geo/area.js';
import { pointsOf, polygonal, polygonsOf } from '../../../geo/walk.js';
import { NO_GEOMETRY } from '../../../plots/geometry.js';
import type { NormalizedFeature } from '../../../plots/normalize/types.js';
import type { PlotError } from '../../../plots/plot.js';
import type { Engine } from '../../../zonal/engine.js';
import type { LayerStack } from '../../stack/types.js';
import type { RoadNetwork } from '../roads/network.js';
import { circleAround } from '../vectors/circle.js';
import type { VectorOptions } from '../vectors/read.js';
import { errorOf } from './failure.js';
import { OFF_ROAD_DISTANCE, sizesOf, USUAL_MINUTES } from './settings.js';
import type { ShedFeature, ShedProperties, ShedSettings } from './types.js';

type Options = ShedSettings & VectorOptions;

function locationError({ geometry, properties }: NormalizedFeature): PlotError | null {
  if (!geometry) {
    const fault = properties.error?.code === NO_GEOMETRY.code ? undefined : properties.error?.message;
    return { code: 'not_located', message: fault ?? 'The facility has no coordinates, and no address that was found.' };
  }
  if (properties.error) return properties.error;
  if (polygonsOf(geometry).length > 0) {
    const message = 'The outline of the shed crosses itself; `plotproof repair` can mend it.';
    return properties.area === null ? { code: 'self_intersection', message } : null;
  }
  if (properties.geocoded === 'region' || properties.geocoded === 'country') {
    return {
      code: 'not_located',
      message: `The address tells only the ${properties.geocoded}, which is too vague for a shed.`,
    };
  }
  const message = 'A facility must be one point, or the polygon of its shed.';
  return pointsOf(geometry).length === 1 ? null : { code: 'unsupported_geometry', message };
}

/** One shed for each size, or a single one for a polygon or a facility without a location. `name` is unique. */
export function planSheds(facility: NormalizedFeature, name: string, options: ShedSettings): ShedFeature[] {
  const { geometry, properties } = facility;
  const commodity = properties.commodity_type;
  const polygons = geometry ? polygonsOf(geometry) : [];
  const error = locationError(facility);
  const radii = sizesOf(options.radii);
  const method = polygons.length > 0 ? 'polygon' : radii.length > 0 ? 'radius' : 'travel_time';
  const shed = (own: Partial<ShedProperties>): ShedFeature => ({
    type: 'Feature',
    geometry: polygons.length > 0 ? polygonal(polygons) : null,
    properties: {
      shed_id: name,
      facility_id: properties.plotid,
      facility_name: properties.supplier_name,
      facility_position: geometry && !error && method !== 'polygon' ? pointsOf(geometry)[0].slice(0, 2) : null,
      commodity_type: commodity,
      method,
      radius: null,
      travel_time: null,
      area: method === 'polygon' ? properties.area : null,
      unmapped_area: null,
      threshold: null,
      plot_count: null,
      plot_area: null,
      omitted_area: null,
      exposure: null,
      rank: null,
      results: null,
      notes: properties.geocoded
        ? [`The facility was placed from its address, only as precisely as its ${properties.geocoded}.`]
        : [],
      error,
      metadata: properties.metadata,
      ...own,
    },
  });
  if (error || method === 'polygon') return [shed({})];
  if (method === 'radius') return radii.map((radius) => shed({ shed_id: `${name}/${radius}m`, radius }));
  const times = options.travelTimes?.length
    ? sizesOf(options.travelTimes)
    : commodity
      ? [USUAL_MINUTES[commodity]]
      : [];
  if (times.length > 0) return times.map((time) => shed({ shed_id: `${name}/${time}min`, travel_time: time }));
  return [
    shed({
      error: {
        code: 'invalid_option',
        message: 'give --travel-times or --radii, or a --commodity whose usual time applies',
      },
    }),
  ];
}

/** Draws sheds, and reads the roads once, when the first facility needs them. */
export class ShedDrawer {
  private readonly stack: LayerStack;
  private readonly options: Options;
  private network?: RoadNetwork;

  constructor(stack: LayerStack, options: Options) {
    this.stack = stack;
    this.options = options;
  }

  /** Throws if a shed cannot be drawn, whatever its facility's place. */
  expectMeans({ method }: ShedProperties): void {
    if (method !== 'travel_time' || this.options.routing || this.options.roads || this.stack.vectors?.roads) return;
    const remedy =
      'give --roads with an .osm.pbf or a file of lines, or --routing with a Valhalla service, or use --radii';
    throw new PlotproofError('invalid_option', `travel times need roads, and there are none: ${remedy}`);
  }

  /** Gives the sheds of one facility their outlines, or their error. Roads that cannot be read stop the run. */
  async draw(engine: Engine, sheds: ShedFeature[]): Promise<void> {
    const [{ properties: first }] = sheds;
    if (first.error || first.method === 'polygon') return;
    if (first.method === 'travel_time' && !this.options.routing) this.network ??= await this.loadNetwork();
    try {
      const sizes = sheds.map(({ properties }) => (properties.radius ?? properties.travel_time) as number);
      const outlines = await this.outlines(engine, first.method, first.facility_position as Position, sizes);
      sheds.forEach((shed, at) => {
        shed.geometry = outlines[at];
        shed.properties.area = geometryArea(outlines[at]);
      });
    } catch (cause) {
      engine.signal.throwIfAborted();
      for (const { properties } of sheds) properties.error = errorOf(cause);
    }
  }

  private async outlines(engine: Engine, method: string, position: Position, sizes: number[]): Promise<Geometry[]> {
    const { routing, offRoadDistance = OFF_ROAD_DISTANCE } = this.options;
    if (method === 'radius') return Promise.all(sizes.map((radius) => circleAround(position, radius)));
    if (routing)
      return (await import('./valhalla.js')).serviceSheds(routing, position, sizes, offRoadDistance, this.options);
    return (await import('./travel.js')).networkSheds(
      engine,
      this.network as RoadNetwork,
      position,
      sizes,
      offRoadDistance,
    );
  }

  private async loadNetwork(): Promise<RoadNetwork> {
    const { roads = this.stack.vectors?.roads?.source, waterways = this.stack.vectors?.waterways?.source } =
      this.options;
    const [{ loadOutlines, loadRoads }, { RoadNetwork }] = await Promise.all([
      import('../roads/load.js'),
      import('../roads/network.js'),
    ]);
    const ways = await loadRoads(roads as NonNullable<typeof roads>, this.options);
    return new RoadNetwork(
      ways,
      waterways === undefined ? undefined : await loadOutlines(waterways, 'waterways', this.options),
    );
  }
}
