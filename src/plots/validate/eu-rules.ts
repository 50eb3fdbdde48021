import type { Geometry, Position } from 'geojson';
import type { Kernels } from '../../core/kernels.js';
import { loadKernels } from '../../core/load-kernels.js';
import { firstPosition, forEachPosition, membersOf, pointsOf, polygonsOf, samePosition } from '../../geo/walk.js';
import { rangeError } from '../geometry.js';
import type { Commodity } from '../normalize/types.js';
import { findCrossing } from './crossings.js';
import { counted, error } from './issues.js';
import { fromGrid, sameWhenCut, toGrid } from './six-decimals.js';
import type { Issue } from './types.js';
import { windingFault } from './winding.js';

/** What the rules need to know besides the geometry. */
export interface PlotFacts {
  /** Hectares. Several points share them. */
  declaredArea?: number | null;
  commodity?: Commodity | null;
}

const LEAST_POINT_HECTARES = 0.0001;
const MOST_POINT_HECTARES = 4;

function ringErrors(polygons: Position[][][], issues: Issue[]): void {
  let open: Position | undefined;
  let jump: Position | undefined;
  const repeats: Position[] = [];
  const holes: Position[] = [];
  for (const polygon of polygons) {
    for (const ring of polygon) {
      if (ring !== polygon[0]) holes.push(ring[0]);
      if (!samePosition(ring[0], ring[ring.length - 1])) open ??= ring[ring.length - 1];
      for (let i = 1; i < ring.length; i++) {
        if (sameWhenCut(ring[i - 1], ring[i])) repeats.push(ring[i]);
        if (Math.abs(ring[i][0] - ring[i - 1][0]) > 180) jump ??= ring[i];
      }
    }
  }
  if (open) issues.push(error('unclosed_ring', 'The outline does not end where it starts.', open));
  if (repeats.length > 0) {
    const message = `${counted(repeats.length, 'vertex repeats', 'vertices repeat')} the one before, at six decimals.`;
    issues.push(error('duplicate_vertex', message, repeats[0]));
  }
  if (holes.length > 0) issues.push(error('hole', `The plot has ${counted(holes.length, 'hole')}.`, holes[0]));
  if (jump) issues.push(error('crosses_antimeridian', 'The outline crosses 180°, and must be split there.', jump));
}

/** The first thing that keeps the rings from enclosing one piece of ground each. Open rings are taken as closed. */
export function outlineError(geometry: Geometry, kernels: Kernels): Issue | undefined {
  const members = membersOf(geometry).map((member) => polygonsOf(member).map(toGrid));
  let rings = 0;
  for (const polygons of members) {
    const all = polygons.length === 1 ? polygons[0] : polygons.flat();
    rings += all.length;
    const short = all.find((ring) => ring.length < 6);
    if (short) {
      const message = `A ring has ${counted(short.length / 2, 'corner')}; it needs 3.`;
      return error('too_few_vertices', message, fromGrid([short])[0][0]);
    }
    const crossing = findCrossing(all);
    if (crossing) return error('self_intersection', `The outline ${crossing.kind} itself.`, crossing.position);
  }
  const fault = rings > 1 && windingFault(kernels, members.flat().map(fromGrid));
  return fault ? error('self_intersection', 'Parts overlap, or a hole lies outside its part.', fault) : undefined;
}

function pointError(points: Position[], { declaredArea, commodity }: PlotFacts): Issue | undefined {
  if (declaredArea == null) return undefined;
  const each = declaredArea / points.length;
  if (each < LEAST_POINT_HECTARES) {
    return error('invalid_area', `A point's area must be at least ${LEAST_POINT_HECTARES} ha.`, points[0]);
  }
  if (each <= MOST_POINT_HECTARES || commodity === 'cattle') return undefined;
  const message = `${declaredArea} ha are declared; a plot of over ${MOST_POINT_HECTARES} ha needs a polygon.`;
  return error('point_over_4ha', message, points[0]);
}

/** The errors for which the EU Information System refuses a geometry that is on the globe. */
export function euErrors(geometry: Geometry, facts: PlotFacts, kernels: Kernels): Issue[] {
  const issues: Issue[] = [];
  const line = membersOf(geometry).find(({ type }) => type === 'LineString' || type === 'MultiLineString');
  if (line) {
    issues.push(error('unsupported_geometry', `A ${line.type} is neither a point nor a polygon.`, firstPosition(line)));
  }
  let beyond: Position | undefined;
  forEachPosition(geometry, (position) => {
    if (Math.abs(position[0]) > 180) beyond ??= position;
  });
  if (beyond) issues.push(error('invalid_coordinates', `The longitude ${beyond[0]} is past 180°.`, beyond));
  const polygons = polygonsOf(geometry);
  const points = pointsOf(geometry);
  ringErrors(polygons, issues);
  const last = polygons.length > 0 ? outlineError(geometry, kernels) : points.length > 0 && pointError(points, facts);
  if (last) issues.push(last);
  return issues;
}

/** A function that lists the errors for which the EU Information System refuses a geometry, after cutting it. */
export async function loadEuRules(): Promise<(geometry: Geometry, facts?: PlotFacts) => Issue[]> {
  const kernels = await loadKernels();
  return (geometry, facts = {}) => {
    const stray = rangeError(geometry);
    return stray ? [error(stray.code, stray.message)] : euErrors(geometry, facts, kernels);
  };
}
