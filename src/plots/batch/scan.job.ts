import { arraysOf } from '../../geo/shapes.js';
import { moving, type JobContext } from '../../zonal/job.js';
import { LIMITS } from '../limits.js';
import inspect, { type Inspected } from './inspect.job.js';

export interface Scanned extends Inspected {
  /** The text that was given, and how much of it the features took. */
  text: Uint8Array;
  length: number;
  /** For each feature, where its geometry begins and ends in the text; twice 0 if it was not read into `shapes`. */
  spans: Uint32Array;
  /** A JSON list of the features, without the geometries that were read. */
  members: Uint8Array;
}

/** Reads and inspects a run of GeoJSON features. Null if the text ends inside one. */
export default function scan(text: Uint8Array, context: JobContext): Scanned | null {
  const { kernels } = context;
  const length = kernels.withArena((arena) =>
    kernels.call.scanFeatures(arena.put(text), text.length, LIMITS.verticesInPlot),
  );
  if (length < 0) return null;
  const lists = kernels.int32(kernels.call.scanned.value, 12);
  const copy = (index: number, itemBytes: number): ArrayBuffer =>
    kernels.bytes(lists[2 * index], lists[2 * index + 1] * itemBytes).slice().buffer;
  const [rings, parts, plots, spans] = [1, 2, 3, 4].map((index) => new Uint32Array(copy(index, 4)));
  const members = new Uint8Array(copy(5, 1));
  const inspected = inspect({ xy: new Float64Array(copy(0, 8)), rings, parts, plots }, context);
  return moving({ ...inspected, text, length, spans, members }, [
    ...arraysOf(inspected.shapes),
    inspected.areas,
    text,
    spans,
    members,
  ]);
}
