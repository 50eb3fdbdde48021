import type { Geometry } from 'geojson';
import type { ByteSource, FileInput } from '../../core/byte-source.js';
import { pace, type RunOptions } from '../../core/run.js';
import { membersOf, polygonsOf } from '../../geo/walk.js';
import { openSiblings } from '../../plots/formats/bundle.js';
import { readPlots } from '../../plots/read.js';
import { openSource, type SourceOptions } from '../../raster/sources/open.js';
import type { CheckFeature } from '../../screening/result.js';
import { safeFileName } from '../file-name.js';
import { isWellFormed } from '../tables/well-formed.js';
import { asScreened } from './as-screened.js';
import type { InputMatch } from './manifest.js';
import type { Reading } from './reading.js';

const SLICE_BYTES = 2 ** 20;
/** A point that was not measured has no area to compare. */
const UNMEASURED = -1;

export async function closeAll(sources: ByteSource[]): Promise<void> {
  for (const source of sources) await source.close?.();
}

/** Opens the input's files. A shapefile that is named by its path brings its other parts. */
export async function openInput(input: FileInput | FileInput[] = [], options: SourceOptions): Promise<ByteSource[]> {
  const files = [input].flat();
  const sources: ByteSource[] = [];
  try {
    for (const file of files) sources.push(await openSource(file, options));
    const only = files.length === 1 ? files[0] : undefined;
    if (typeof only === 'string' || only instanceof URL) await openSiblings(String(only), options, sources);
    return sources;
  } catch (error) {
    await closeAll(sources);
    throw error;
  }
}

export async function* slicesOf(source: ByteSource, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < source.size; at += SLICE_BYTES) yield await source.read(at, SLICE_BYTES, signal);
}

/** Where each file goes in the pack. A name that is taken gets a folder of its own, and so stays what it was. */
export function inputPaths(sources: ByteSource[]): string[] {
  const taken = new Set<string>();
  return sources.map(({ name }, index) => {
    const file = safeFileName(name.replace(/^.*[/\\]/s, ''));
    const path = taken.has(file.toLowerCase()) ? `input/file ${index + 1}/${file}` : `input/${file}`;
    taken.add(file.toLowerCase());
    return path;
  });
}

/** All that decides which ground is screened. A point's area is the size of its circle. */
function groundOf(plotid: string, geometry: Geometry | null, declaredArea: number | null): string {
  if (!isWellFormed(geometry)) return JSON.stringify([plotid]);
  const outline = JSON.stringify(membersOf(geometry).map(({ type, coordinates }) => [type, coordinates]));
  return JSON.stringify([plotid, polygonsOf(geometry).length === 0 ? declaredArea : null]) + outline;
}

function takeOne<Key>(counts: Map<Key, number>, key: Key): boolean {
  const count = counts.get(key) ?? 0;
  if (count > 0) counts.set(key, count - 1);
  return count > 0;
}

/** Reads the input again, so that a plot which was edited or dropped on the way to the results is on record. */
export async function matchInput(
  sources: ByteSource[],
  features: CheckFeature[],
  reading: Reading,
  { signal, onProgress }: RunOptions,
): Promise<InputMatch> {
  const grounds = new Map<string, number>();
  const identifiers = new Map<string, number>();
  const plotOf = asScreened(features, reading);
  for (const [index, feature] of features.entries()) {
    if (index % 500 === 0) await pace(signal);
    const { plotid, geometry, declaredArea } = plotOf(feature);
    const ground = groundOf(plotid, geometry, feature.properties.error ? UNMEASURED : declaredArea);
    grounds.set(ground, (grounds.get(ground) ?? 0) + 1);
    identifiers.set(plotid, (identifiers.get(plotid) ?? 0) + 1);
  }
  const match = { changed: features.length, absent: 0 };
  for await (const plots of readPlots(sources, { ...reading, signal, onProgress })) {
    for (const { plotid, geometry, declaredArea } of plots) {
      const isSame =
        takeOne(grounds, groundOf(plotid, geometry, declaredArea)) ||
        takeOne(grounds, groundOf(plotid, geometry, UNMEASURED));
      if (isSame) match.changed--;
      if (!takeOne(identifiers, plotid)) match.absent++;
    }
  }
  return match;
}

/** A sentence for a reader, or nothing if the plots are those of the input. */
export function describeMismatch({ changed, absent }: InputMatch): string {
  const sentences = [];
  if (changed > 0) sentences.push(`Screened, but changed or added since the input: ${changed} of the plots.`);
  if (absent > 0) sentences.push(`In the input, but not screened: ${absent} of its plots.`);
  return sentences.join(' ');
}
