// Exact overlap of plots with the polygons of protected areas.
import { Clipper, FillRule, type Path64, type Paths64 } from 'clipper2-ts';
import type { Position } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import { Lru } from '../../../core/lru.js';
import { ringArea } from '../../../geo/area.js';
import type { Box } from '../../../geo/box.js';
import { joinShapes, partBoxes, partOwners, type Shapes } from '../../../geo/shapes.js';
import { nearestTurn } from '../../../geo/turn.js';
import { polygonsOf } from '../../../geo/walk.js';
import type { PlotInput } from '../../../plots/options.js';
import { fold, textOf } from '../../../plots/text/fold.js';
import { shapesOf } from '../cells/place.js';
import { readVectors, type Located, type VectorOptions } from '../vectors/read.js';
import { indexBoxes } from '../vectors/segments.js';

export interface Overlap {
  /** Hectares inside any protected area, counted once. */
  area: number;
  sites: { name: string; area: number }[];
}

/** Clipper works in whole numbers: here about a tenth of a millimetre. */
const STEPS_PER_DEGREE = 1e9;
/** A reserve may have a million vertices, so it is cut to squares of this many degrees, which its plots then share. */
const SQUARE = 0.0625;
const KEPT_VERTICES = 2_000_000;
/** Hectares. Less is rounding along a shared border. */
const NEGLIGIBLE = 1e-5;
const NAME_COLUMNS = ['name', 'name eng', 'orig name', 'nom', 'nombre', 'nome', 'nama', 'site name'];

function nameOf({ properties, plotid }: Located): string {
  const columns = new Map(Object.entries(properties).map(([key, value]) => [fold(key), textOf(value)]));
  return NAME_COLUMNS.map((column) => columns.get(column)).find(Boolean) ?? plotid;
}

/** A polygon's rings as steps from `origin`, the shell anticlockwise and the holes clockwise. */
function pathsOf({ xy, rings, parts }: Shapes, part: number, origin: Position): Paths64 {
  return Array.from({ length: parts[part + 1] - parts[part] }, (_, index) => {
    const ring = xy.subarray(2 * rings[parts[part] + index], 2 * rings[parts[part] + index + 1]);
    const from = [nearestTurn(origin[0], ring[0]), origin[1]];
    const path = Clipper.makePath(
      Array.from(ring, (degrees, at) => Math.round((degrees - from[at % 2]) * STEPS_PER_DEGREE)),
    );
    return Clipper.isPositive(path) === (index === 0) ? path : path.reverse();
  });
}

function hectaresOf(paths: Paths64, origin: Position): number {
  const signed = (path: Path64): number => {
    const xy = path.flatMap(({ x, y }) => [x / STEPS_PER_DEGREE, origin[1] + y / STEPS_PER_DEGREE]);
    return (Clipper.isPositive(path) ? 1 : -1) * ringArea(xy, 0, path.length);
  };
  return paths.reduce((sum, path) => sum + signed(path), 0);
}

export class ProtectedAreas {
  private readonly shapes: Shapes;
  private readonly names: string[];
  private readonly owners: Uint32Array;
  private readonly partsIn: (box: Box) => number[];
  private readonly pieces = new Lru<string, Paths64>(KEPT_VERTICES);

  private constructor(shapes: Shapes, names: string[]) {
    const boxes = partBoxes(shapes);
    this.shapes = shapes;
    this.names = names;
    this.owners = partOwners(shapes);
    this.partsIn = indexBoxes(this.owners.length, (part) => [...boxes.subarray(4 * part, 4 * part + 4)] as Box);
  }

  static async load(input: PlotInput, options: VectorOptions): Promise<ProtectedAreas> {
    const batches: Shapes[] = [];
    const names: string[] = [];
    let others = 0;
    for await (const features of readVectors(input, 'protected areas', options)) {
      const areas = features.filter(({ geometry }) => polygonsOf(geometry).length > 0);
      others += features.length - areas.length;
      batches.push(shapesOf(areas.map(({ geometry }) => polygonsOf(geometry))));
      for (const area of areas) names.push(nameOf(area));
    }
    if (names.length === 0) throw new PlotproofError('invalid_file', 'the file of protected areas has no polygon');
    if (others > 0) options.onWarning?.(`${others} of the protected areas are points or lines, and are left out`);
    return new ProtectedAreas(joinShapes(batches), names);
  }

  /** `box` is the plot's own. */
  overlap(plots: Shapes, plot: number, box: Box): Overlap {
    const candidates = this.partsIn(box).sort((a, b) => a - b);
    if (candidates.length === 0) return { area: 0, sites: [] };
    const square = box.map((edge, side) => SQUARE * (side < 2 ? Math.floor : Math.ceil)(edge / SQUARE)) as Box;
    const outline: Paths64 = [];
    for (let part = plots.plots[plot]; part < plots.plots[plot + 1]; part++) {
      for (const path of pathsOf(plots, part, square)) outline.push(path);
    }
    const shared = (parts: number[]): number => {
      const pieces = parts.flatMap((part) => this.pieceOf(part, square));
      return pieces.length === 0 ? 0 : hectaresOf(Clipper.intersect(outline, pieces, FillRule.NonZero), square);
    };
    const sites = [...new Set(candidates.map((part) => this.owners[part]))]
      .map((site) => ({
        name: this.names[site],
        area: shared(candidates.filter((part) => this.owners[part] === site)),
      }))
      .filter(({ area }) => area >= NEGLIGIBLE);
    return { area: sites.length > 1 ? shared(candidates) : (sites[0]?.area ?? 0), sites };
  }

  /** What a polygon covers of a square, as steps from its south-west corner. */
  private pieceOf(part: number, square: Box): Paths64 {
    const key = `${part} ${square.join()}`;
    const known = this.pieces.get(key);
    if (known) return known;
    const [width, height] = [2, 3].map((side) => (square[side] - square[side - 2]) * STEPS_PER_DEGREE);
    const frame = Clipper.makePath([0, 0, width, 0, width, height, 0, height]);
    const piece = Clipper.intersect(pathsOf(this.shapes, part, square), [frame], FillRule.NonZero);
    this.pieces.set(
      key,
      piece,
      piece.reduce((sum, { length }) => sum + length, 1),
    );
    return piece;
  }
}
