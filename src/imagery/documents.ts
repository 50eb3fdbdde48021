// The small text files that imagery is described in: collections, STAC documents, requests and scripts.
import type { FileInput } from '../core/byte-source.js';
import { messageOf, PlotproofError } from '../core/errors.js';
import { platform } from '../core/platform.js';
import { parseJson } from '../plots/text/json.js';
import { readSmallText } from '../plots/text/small-file.js';
import { memorySource } from '../raster/sources/local.js';
import { isUrl, resolveLocation } from '../raster/sources/open.js';
import { displayUrl, request } from '../raster/sources/request.js';
import type { ImageryOptions } from './collections/types.js';

const MOST_BYTES = 256 * 1024 * 1024;

export interface JsonDocument {
  /** What messages call it. */
  name: string;
  /** What its links are relative to. */
  base?: string;
  json: Record<string, unknown>;
}

/** A location that the document at `base` names. A document from the network cannot name a local file. */
export function locate(location: string, base: string | undefined): string {
  if (base === undefined) return location;
  const refusal = (cause: string): Error => new PlotproofError('invalid_file', `${displayUrl(base)}: ${cause}`);
  if (isUrl(base) && !URL.canParse(location, base)) throw refusal(`"${displayUrl(location)}" is not a URL`);
  const resolved = resolveLocation(location, base);
  if (isUrl(base) && /^(file|[a-z]):/i.test(resolved)) throw refusal(`it names a local file, ${location}`);
  return resolved;
}

async function download(url: string, options: ImageryOptions, init: RequestInit): Promise<Uint8Array> {
  const { status, body } = await request(url, init, { ...options, maxBytes: MOST_BYTES });
  if (status === 200) return body;
  const said = /"(?:description|detail|message)":\s*"([^"]{1,200})/.exec(
    new TextDecoder().decode(body.subarray(0, 2000)),
  );
  const message = `${displayUrl(url)}: HTTP ${status}${said ? ` (${said[1]})` : ''}`;
  throw new PlotproofError(status === 404 ? 'not_found' : 'unreachable', message);
}

/** A text file in any usual encoding. A URL is fetched whole, as an API's answer has no ranges. */
export async function readText(
  input: FileInput,
  options: ImageryOptions,
  init: RequestInit = {},
): Promise<{ name: string; text: string }> {
  const location = typeof input === 'string' || input instanceof URL ? String(input) : undefined;
  const target = location === undefined ? input : ((await options.resolve?.(location)) ?? location);
  const isRemote = typeof target === 'string' && (isUrl(target) || !platform.openPath);
  const file = isRemote ? memorySource(await download(target, options, init), displayUrl(target)) : input;
  return readSmallText(file, MOST_BYTES, { ...options, resolve: () => (target === location ? undefined : target) });
}

export async function readDocument(
  input: FileInput,
  options: ImageryOptions,
  init?: RequestInit,
): Promise<JsonDocument> {
  const { name, text } = await readText(input, options, init);
  let json: unknown;
  try {
    json = parseJson(text);
  } catch (cause) {
    throw new PlotproofError('invalid_file', `${name}: is not JSON (${messageOf(cause)})`, { cause });
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    throw new PlotproofError('invalid_file', `${name}: expected a JSON object`);
  }
  const base = typeof input === 'string' || input instanceof URL ? String(input) : undefined;
  return { name, base, json: json as Record<string, unknown> };
}
