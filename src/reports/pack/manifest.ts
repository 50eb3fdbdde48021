import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { isObject, quote } from '../../plots/text/fold.js';
import { tryJson } from '../../plots/text/json.js';
import type { CheckRun } from '../../screening/result.js';
import { bytesOf, type Pieces } from '../bytes.js';
import type { Reading } from './reading.js';
import type { ReviewedPlot, ReviewOptions, Statement } from './types.js';

export const MANIFEST = 'manifest.json';
export const RESULTS = 'results.geojson';

export interface PackedFile {
  path: string;
  size: number;
  sha256: string;
}

/** How the plots that were screened stand to those in the input. */
export interface InputMatch {
  /** Screened plots that the input does not have with that identifier, outline and declared area. */
  changed: number;
  /** Plots of the input that were not screened. */
  absent: number;
}

export interface Manifest {
  format: 1;
  created: string;
  /** The version of Plotproof that made the pack. The one that screened is in `run`. */
  version: string;
  run: CheckRun;
  /** Its files' hashes are in `files`. */
  input: ({ paths: string[] } & InputMatch) | null;
  reading: Reading;
  statement: Statement;
  decideAll: NonNullable<ReviewOptions['decideAll']>;
  decisions: ReviewedPlot[];
  /** Every other file in the pack. */
  files: PackedFile[];
}

const SLICE_BYTES = 2 ** 20;

/** Passes a file's pieces on, and adds it to `files` after the last. */
export async function* recorded(path: string, content: Pieces, files: PackedFile[]): AsyncGenerator<Uint8Array> {
  const hash = sha256.create();
  let size = 0;
  for await (const piece of content) {
    const bytes = bytesOf(piece);
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
      const slice = bytes.subarray(at, at + SLICE_BYTES);
      hash.update(slice);
      yield slice;
    }
    size += bytes.length;
  }
  files.push({ path, size, sha256: bytesToHex(hash.digest()) });
}

export async function hashOf(content: Pieces, signal?: AbortSignal): Promise<string> {
  const files: PackedFile[] = [];
  const slices = recorded('', content, files);
  while (!(await slices.next()).done) await pace(signal);
  return files[0].sha256;
}

export function parseManifest(text: string, name: string): Manifest {
  const manifest = tryJson(text);
  if (isObject(manifest) && typeof manifest.format === 'number' && manifest.format !== 1) {
    throw new PlotproofError('unsupported', `${name}: is a pack of format ${quote(manifest.format)}; update Plotproof`);
  }
  const listsOf = (list: unknown, key: string): boolean =>
    Array.isArray(list) && list.every((item) => isObject(item) && typeof item[key] === 'string');
  const isWhole =
    isObject(manifest) &&
    manifest.format === 1 &&
    [manifest.run, manifest.reading, manifest.statement, manifest.decideAll].every(isObject) &&
    isObject((manifest.run as Record<string, unknown>).stack) &&
    listsOf(manifest.files, 'path') &&
    listsOf(manifest.decisions, 'plotid') &&
    (manifest.input === null || (isObject(manifest.input) && Array.isArray(manifest.input.paths)));
  if (!isWhole) throw new PlotproofError('invalid_file', `${name}: its ${MANIFEST} is damaged`);
  return manifest as unknown as Manifest;
}
