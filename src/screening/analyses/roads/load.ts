import type { ByteSource } from '../../../core/byte-source.js';
import { PlotproofError } from '../../../core/errors.js';
import type { PlotInput } from '../../../plots/options.js';
import { isFileInput, openSource } from '../../../raster/sources/open.js';
import { linesOf, readVectors, type VectorOptions } from '../vectors/read.js';
import { Segments } from '../vectors/segments.js';
import { className, DEFAULT_SPEEDS, type Speeds } from './classes.js';
import { readLines } from './lines.js';
import { isOsmPbf } from './osm-blocks.js';
import { readOsm } from './osm.js';
import type { Ways } from './ways.js';

/** The ways of an input that is an .osm.pbf; else undefined. */
async function readIfOsm(input: PlotInput, speeds: Speeds, options: VectorOptions): Promise<Ways | undefined> {
  const file: unknown = Array.isArray(input) && input.length === 1 ? input[0] : input;
  if (!isFileInput(file)) return undefined;
  const source: ByteSource = await openSource(file, options);
  try {
    return (await isOsmPbf(source)) ? await readOsm(source, speeds, options) : undefined;
  } finally {
    await source.close?.();
  }
}

/** Reads the roads, and any rivers among them, from an .osm.pbf or a file of lines. */
export async function loadRoads(
  input: PlotInput,
  options: VectorOptions & { speeds?: Record<string, number> },
): Promise<Ways> {
  const speeds = new Map(Object.entries(DEFAULT_SPEEDS));
  for (const [name, speed] of Object.entries(options.speeds ?? {})) speeds.set(className(name), speed);
  const ways = (await readIfOsm(input, speeds, options)) ?? (await readLines(input, speeds, options));
  if (ways.roads.length === 0)
    throw new PlotproofError('invalid_file', 'the file of roads has no line that can be driven');
  if (ways.broken > 0)
    options.onWarning?.(`${ways.broken} segments of the roads lack a node in the file, and are left out`);
  return ways;
}

/** Every line, outline and point of a file, which `what` names. Of an .osm.pbf, only the rivers and shores. */
export async function loadOutlines(input: PlotInput, what: string, options: VectorOptions): Promise<Segments> {
  const ways = await readIfOsm(input, new Map(), options);
  if (ways) return new Segments(ways.xy, ways.barriers);
  const xy: number[] = [];
  const nodes: number[] = [];
  for await (const features of readVectors(input, what, options)) {
    for (const line of features.flatMap(({ geometry }) => linesOf(geometry))) {
      for (const [index, [lon, lat]] of line.entries()) {
        const node = xy.push(lon, lat) / 2 - 1;
        if (index > 0 || line.length === 1) nodes.push(index > 0 ? node - 1 : node, node);
      }
    }
  }
  return new Segments(xy, nodes);
}
