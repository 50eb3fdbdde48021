import { PlotproofError } from '../../core/errors.js';
import { platform } from '../../core/platform.js';
import { sleep } from '../../core/run.js';
import { isUrl, type SourceOptions } from '../../raster/sources/open.js';
import { displayUrl, request } from '../../raster/sources/request.js';
import type { GeocodingPrecision, GeocodingService } from '../normalize/types.js';
import { isObject, quote, textOf } from '../text/fold.js';
import type { Address, Geocode } from './address.js';

const PUBLIC_HOST = 'nominatim.openstreetmap.org';
const LONGEST_REPLY = 2 ** 20;
const LONGEST_QUERY = 300;

/** For each host, when its next request may go. All runs in this thread share the limit. */
const turns = new Map<string, Promise<number>>();

export function checkService(service: GeocodingService): void {
  const { url, requestsPerSecond: rate = 1 } = { ...service };
  const refuse = (message: string): never => {
    throw new PlotproofError('invalid_option', message);
  };
  if (typeof url !== 'string' || !isUrl(url) || !URL.canParse(url)) {
    refuse(`the geocoder is ${quote(url ?? service)}; expected the URL of a Nominatim-compatible service`);
  }
  if (!(Number.isFinite(rate) && rate > 0))
    refuse(`the geocoder's rate is ${rate}; expected requests a second, above 0`);
  if (rate > 1 && new URL(url).hostname === PUBLIC_HOST) refuse(`${PUBLIC_HOST} allows one request a second`);
}

/** A `fetch` that keeps to the rate, for retries too. The pause runs from an answer, so that no delay can shorten it. */
function throttled(service: GeocodingService, { fetch: send = fetch }: SourceOptions): SourceOptions['fetch'] {
  const { host } = new URL(service.url);
  return (url, init) => {
    const answer = (turns.get(host) ?? Promise.resolve(0)).then((ready) => {
      const wait = Math.max(0, ready - performance.now());
      return sleep(Math.ceil(wait), init.signal ?? undefined).then(() => send(url, init));
    });
    const next = (): number => performance.now() + 1000 / (service.requestsPerSecond ?? 1);
    turns.set(host, answer.then(next, next));
    return answer;
  };
}

/** From Nominatim's `place_rank`. An answer without one claims no more than a region. */
function precisionOf(rank: number): GeocodingPrecision {
  if (rank >= 28) return 'building';
  if (rank >= 26) return 'street';
  if (rank >= 13) return 'town';
  return rank <= 4 ? 'country' : 'region';
}

function parseJson(body: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}

/** The service's best match, or undefined if it has none. */
export async function searchService(
  { lines, country }: Address,
  service: GeocodingService,
  options: SourceOptions,
): Promise<Geocode | undefined> {
  const url = new URL(service.url);
  url.pathname = url.pathname.replace(/(\/search)?\/*$/, '/search');
  const query = { q: lines.join(', ').slice(0, LONGEST_QUERY), format: 'jsonv2', limit: '1' };
  for (const [name, value] of Object.entries({
    ...query,
    countrycodes: country?.toLowerCase(),
    email: service.email,
  })) {
    if (value) url.searchParams.set(name, value);
  }
  // The service wants to know who calls. A page is known by its Referer.
  const headers = platform.openPath && { 'user-agent': `plotproof/${PLOTPROOF_VERSION}` };
  const { signal, retries, timeout = 30_000 } = options;
  const { status, body } = await request(
    url.href,
    { headers },
    {
      signal,
      retries,
      timeout: timeout + 1000 / (service.requestsPerSecond ?? 1),
      fetch: throttled(service, options),
      maxBytes: LONGEST_REPLY,
    },
  );
  const matches = status === 200 ? parseJson(body) : undefined;
  if (!Array.isArray(matches)) {
    const cause = status === 200 ? 'the reply is not a list of places' : `HTTP ${status}`;
    throw new PlotproofError('unreachable', `${displayUrl(url.href)}: ${cause}`);
  }
  const match: unknown = matches[0];
  if (!isObject(match)) return undefined;
  const position = [parseFloat(textOf(match.lon)), parseFloat(textOf(match.lat))];
  if (!(Math.abs(position[0]) <= 180 && Math.abs(position[1]) <= 90)) return undefined;
  const name = quote(textOf(match.display_name) || position.join(', '));
  return { position, precision: precisionOf(parseFloat(textOf(match.place_rank))), name };
}
