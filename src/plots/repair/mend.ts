import type { Geometry, Position } from 'geojson';
import type { Kernels } from '../../core/kernels.js';
import { geometryArea } from '../../geo/area.js';
import { mapPositions, polygonsOf, samePosition } from '../../geo/walk.js';
import { mayLieIn } from '../countries/locate.js';
import { countryName } from '../countries/names.js';
import { rangeError } from '../geometry.js';
import { euErrors, outlineError } from '../validate/eu-rules.js';
import { counted } from '../validate/issues.js';
import { swappedInto } from '../validate/placement.js';
import { sameWhenCut } from '../validate/six-decimals.js';
import { windingFault } from '../validate/winding.js';
import { splitHoles } from './holes.js';
import type { Repair } from './types.js';
import { splitAtAntimeridian, untie } from './untie.js';

export interface MendOptions {
  /** The code of the declared country. */
  country: string | undefined;
  keepHoles: boolean;
  kernels: Kernels;
}

type Ring = Position[];

function mapRings(geometry: Geometry, convert: (ring: Ring) => Ring): Geometry {
  switch (geometry.type) {
    case 'Polygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map(convert) };
    case 'MultiPolygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map((rings) => rings.map(convert)) };
    case 'GeometryCollection':
      return { type: geometry.type, geometries: geometry.geometries.map((member) => mapRings(member, convert)) };
    default:
      return geometry;
  }
}

const isClosed = (ring: Ring): boolean => samePosition(ring[0], ring[ring.length - 1]);
const vertexCount = (geometry: Geometry): number => polygonsOf(geometry).flat(2).length;
const parts = (geometry: Geometry): string => counted(polygonsOf(geometry).length, 'part');

function withoutRepeats(ring: Ring): Ring {
  const kept = ring.filter((position, at) => at === 0 || !sameWhenCut(ring[at - 1], position));
  // The last that is kept is the first at six decimals, and must be so exactly.
  return kept.length > 1 ? [...kept.slice(0, -1), ring[0]] : ring;
}

/** Mends what has one right answer, and leaves the rest. A geometry that needs nothing is returned as it is. */
export function mend(given: Geometry, { country, keepHoles, kernels }: MendOptions): [Geometry, Repair[]] {
  let geometry = given;
  const repairs: Repair[] = [];
  const apply = (code: string, next: Geometry, message: string): void => {
    const before = rangeError(geometry) ? 0 : geometryArea(geometry);
    repairs.push({ code, message, area_before: before, area_after: geometryArea(next) });
    geometry = next;
  };

  // The sea alone does not show a swap: a lost minus sign puts a plot there too.
  const misplaced = rangeError(geometry) ?? (country && !mayLieIn(geometry, country));
  const swapped = misplaced && swappedInto(geometry, country);
  if (swapped) {
    const reason = country ? `which puts the plot in ${countryName(country)}` : 'as no latitude is over 90';
    apply('swapped_coordinates', swapped, `Swapped longitude and latitude, ${reason}.`);
  }
  if (rangeError(geometry)) return [geometry, repairs];

  if (geometry.type === 'LineString' && geometry.coordinates.length > 3 && isClosed(geometry.coordinates)) {
    const polygon: Geometry = { type: 'Polygon', coordinates: [geometry.coordinates] };
    apply('unsupported_geometry', polygon, 'Made a polygon of a line that ends where it starts.');
  }
  let checked: Geometry | undefined;
  let codes: string[] = [];
  const has = (code: string): boolean => {
    if (checked !== geometry) codes = euErrors((checked = geometry), {}, kernels).map((issue) => issue.code);
    return codes.includes(code);
  };
  if (has('unclosed_ring')) {
    const closed = mapRings(geometry, (ring) => (isClosed(ring) ? ring : [...ring, ring[0]]));
    apply('unclosed_ring', closed, `Closed ${counted(vertexCount(closed) - vertexCount(geometry), 'ring')}.`);
  }
  if (has('duplicate_vertex')) {
    const thinned = mapRings(geometry, withoutRepeats);
    const removed = vertexCount(geometry) - vertexCount(thinned);
    const message = `Removed ${counted(removed, 'repeated vertex', 'repeated vertices')}.`;
    if (removed > 0) apply('duplicate_vertex', thinned, message);
  }
  const tangled = has('self_intersection') || has('too_few_vertices') || windingFault(kernels, polygonsOf(geometry));
  if (tangled) {
    const untied = untie(geometry);
    if (!untied || outlineError(untied, kernels)) return [geometry, repairs];
    const code = has('too_few_vertices') ? 'too_few_vertices' : 'self_intersection';
    apply(code, untied, `Redrew the outline as ${parts(untied)}, keeping all the ground that it went around.`);
  }
  if (has('invalid_coordinates')) {
    const wrap = (x: number): number => (Math.abs(x) > 180 ? Number((x - 360 * Math.sign(x)).toFixed(10)) : x);
    const wrapped = mapPositions(geometry, ([x, ...rest]) => [wrap(x), ...rest]);
    apply('invalid_coordinates', wrapped, 'Brought longitudes into the range from -180° to 180°.');
  }
  if (has('crosses_antimeridian')) {
    const split = splitAtAntimeridian(geometry);
    if (split && !outlineError(split, kernels))
      apply('crosses_antimeridian', split, `Split at 180° into ${parts(split)}.`);
  }
  if (has('hole') && !keepHoles) {
    const split = splitHoles(geometry);
    if (!outlineError(split, kernels)) apply('hole', split, `Split into ${parts(split)} without holes.`);
  }
  return [geometry, repairs];
}
