import type { Geometry, Position } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import type { RunOptions } from '../../../core/run.js';
import { membersOf } from '../../../geo/walk.js';
import type { PlotInput } from '../../../plots/options.js';
import type { Plot } from '../../../plots/plot.js';
import { readPlots } from '../../../plots/read.js';
import type { SourceOptions } from '../../../raster/sources/open.js';

export type VectorOptions = RunOptions & SourceOptions;
export type Located = Plot & { geometry: Geometry };

/**
 * Reads a file of reference features, such as roads, which `what` names in messages.
 * The options that describe the user's plots, their reference system for one, do not apply to it.
 */
export async function* readVectors(input: PlotInput, what: string, options: VectorOptions): AsyncGenerator<Located[]> {
  const { signal, resolve, fetch, retries, timeout, onWarning } = options;
  let skipped = 0;
  let firstFault: string | undefined;
  try {
    for await (const plots of readPlots(input, { signal, resolve, fetch, retries, timeout, onWarning })) {
      const located = plots.filter((plot): plot is Located => plot.geometry !== null && !plot.error);
      skipped += plots.length - located.length;
      firstFault ??= plots.find((plot) => plot.error)?.error?.message;
      yield located;
    }
  } catch (cause) {
    if (!(cause instanceof PlotproofError)) throw cause;
    // The reader's advice names flags that apply only to plots.
    const message = cause.message.replace(
      /; [^;]*--[a-z].*$/s,
      '; save it with its geometry and reference system, as GeoPackage does',
    );
    throw new PlotproofError(cause.code, `the ${what} cannot be read: ${message}`, { cause });
  }
  if (skipped > 0) onWarning?.(`${skipped} of the ${what} cannot be read and are left out; the first: ${firstFault}`);
}

/** Every line and ring of a geometry. A point is a line of one position. */
export function linesOf(geometry: Geometry): Position[][] {
  return membersOf(geometry).flatMap(({ type, coordinates }) => {
    if (type === 'Point') return [[coordinates]];
    if (type === 'MultiPoint') return coordinates.map((position) => [position]);
    if (type === 'LineString') return [coordinates];
    return type === 'MultiPolygon' ? coordinates.flat() : coordinates;
  });
}
