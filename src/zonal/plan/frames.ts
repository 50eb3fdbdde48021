// Which frame each polygon is measured in, and its shape there.
import { mapLimited, memo } from '../../core/collections.js';
import { boxesMeetOnGlobe } from '../../geo/box.js';
import { LON_LAT, type Frame } from '../../geo/frame.js';
import { arraysOf, joinShapes, partBoxes, partVertices, pickParts, type Shapes } from '../../geo/shapes.js';
import type { Engine } from '../engine.js';
import { moving } from '../job.js';
import type project from '../worker/project.job.js';
import type { OpenTile } from './open-inputs.js';

/** Polygons in one frame. All lists have an entry for each part of `shapes`, whose division into plots means nothing. */
export interface Framed {
  frame: Frame;
  shapes: Shapes;
  boxes: Float64Array;
  /** The same boxes in longitude and latitude. */
  bounds: Float64Array;
  /** The plot that each part belongs to. */
  owners: Uint32Array;
}

const VERTICES_IN_JOB = 50_000;

/** The frame of the first tile that holds a part whole, else of the first that it touches. */
function frameOf(tiles: readonly OpenTile[], boxes: Float64Array, at: number): Frame {
  let touched: Frame | undefined;
  for (const { frame, bounds } of tiles) {
    if (!boxesMeetOnGlobe(bounds, boxes, at)) continue;
    const holds = bounds[0] <= boxes[at] && bounds[1] <= boxes[at + 1];
    if (holds && bounds[2] >= boxes[at + 2] && bounds[3] >= boxes[at + 3]) return frame;
    touched ??= frame;
  }
  return touched ?? LON_LAT;
}

async function projectParts(
  engine: Engine,
  all: Framed,
  frame: Frame,
  list: number[],
): Promise<{ shapes: Shapes; kept: number[] }> {
  if (frame === LON_LAT) return { shapes: pickParts(all.shapes, list), kept: list };
  const chunks: number[][] = [];
  let vertices = Infinity;
  for (const part of list) {
    if (vertices > VERTICES_IN_JOB) {
      chunks.push([]);
      vertices = 0;
    }
    chunks[chunks.length - 1].push(part);
    vertices += partVertices(all.shapes, part);
  }
  const results = await mapLimited(chunks, 2 * engine.workers, (chunk) =>
    engine.run<typeof project>('project', () => {
      const shapes = pickParts(all.shapes, chunk);
      return moving({ shapes, frame: frame.spec }, arraysOf(shapes));
    }),
  );
  const failed = new Set(results.flatMap((result, i) => result.failed.map((index) => chunks[i][index])));
  return { shapes: joinShapes(results.map(({ shapes }) => shapes)), kept: list.filter((part) => !failed.has(part)) };
}

/**
 * Moves each part of `all`, which is in longitude and latitude, to the frame of the best tile that it touches.
 * `tiles` are in order of preference. `unplaced` gets the plots with a part that its frame cannot hold.
 */
export async function inFrames(
  engine: Engine,
  all: Framed,
  tiles: readonly OpenTile[],
  unplaced: Set<number>,
): Promise<Framed[]> {
  if (tiles.every(({ frame }) => frame === LON_LAT)) return [all];
  const lists = new Map<Frame, number[]>();
  for (let part = 0; part < all.owners.length; part++)
    memo(lists, frameOf(tiles, all.boxes, 4 * part), () => []).push(part);
  const groups: Framed[] = [];
  for (const [frame, list] of lists) {
    const { shapes, kept } = await projectParts(engine, all, frame, list);
    const placed = new Set(kept);
    for (const part of list) if (!placed.has(part)) unplaced.add(all.owners[part]);
    const bounds = new Float64Array(4 * kept.length).map((_, i) => all.boxes[4 * kept[i >> 2] + (i & 3)]);
    groups.push({
      frame,
      shapes,
      boxes: partBoxes(shapes),
      bounds,
      owners: Uint32Array.from(kept, (part) => all.owners[part]),
    });
  }
  return groups;
}
