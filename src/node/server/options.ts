import { resolve } from 'node:path';
import { PlotproofError } from '../../core/errors.js';
import type { GeocodingService } from '../../plots/normalize/types.js';
import type { LanguageModel } from '../../plots/options.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { RoutingService } from '../../screening/analyses/sheds/types.js';
import type { LayerStack } from '../../screening/stack/types.js';
import type { LogEntry } from './log.js';

export interface JwtOptions {
  /** The URL or path of the JSON Web Key Set. */
  jwks: string;
  issuer: string;
  audience: string;
}

export interface S3Options {
  /** The URL of a compatible service. Default: AWS. */
  endpoint?: string;
  /** For requests that name none. Default `eu-central-1`. */
  region?: string;
  /** The server's own keys. They assume users' roles, and read collections that have no credentials. */
  accessKey?: string;
  secretAccessKey?: string;
}

export interface ServeOptions {
  /** Default 8080; 0 for any free port. */
  port?: number;
  /** Default `127.0.0.1`. */
  host?: string;
  /** The folder of the database and the uploads. Default `plotproof-data`. */
  data?: string;
  /** A layer stack, or its path or URL. Default: the public maps. */
  layers?: string | LayerStack<string>;
  /** Adds the GLAD alerts to the public maps. */
  alerts?: boolean;
  /** A mirror of the public maps. */
  layersBaseUrl?: string;
  /** Keeps what is read of remote rasters. */
  cache?: RasterCache;
  /** The base of the URLs in webhooks. Default: the address that the batch was sent to. */
  publicUrl?: string;
  /** A `redis://` or `rediss://` URL. Chunks then run in `plotproof worker` processes. */
  queue?: string;
  /** Threads that measure. Default: one for each core, up to 8. */
  workers?: number;
  /** Plots in a chunk. Default 10,000. */
  chunkSize?: number;
  /** Seconds before each further try of a failed chunk. Default 5 and 30. */
  chunkRetries?: number[];
  /** Seconds before each further try of a webhook or a mail. Default 10, 30 and 60. */
  webhookRetries?: number[];
  /** Days for which a job is kept after it last changed. Default 30. */
  keepDays?: number;
  /** The largest request, in megabytes of 2²⁰ bytes. Default 1024. */
  maxUpload?: number;
  /** Unfinished jobs that one user may have. Default 100. */
  maxJobs?: number;
  /** Requests a minute for each user. Default: no limit. */
  rateLimit?: number;
  /** Lets users' URLs be plain HTTP and lead to any address. */
  allowPrivateUrls?: boolean;
  /** Hosts for which that holds in any case. */
  allowHosts?: string[];
  /** Folders whose files users may name. Default: none. */
  allowFolders?: string[];
  /** Replaces the system's resolver for users' URLs. */
  resolveHost?: (host: string) => Promise<string[]>;
  /** Also accepts JWTs. */
  jwt?: JwtOptions;
  /** An `smtp://` or `smtps://` URL and the sender, to mail statement packs. */
  mail?: { url: string; from: string };
  /** Default: the offline gazetteer. */
  geocoder?: GeocodingService;
  /** Finds travel times in place of the stack's roads. */
  routing?: RoutingService;
  languageModel?: LanguageModel;
  /** Imagery for every user of Sentinel Hub's routes, by `type`: a STAC catalogue, a collection's JSON or `earth-search`. */
  collections?: Record<string, string>;
  /** Folders that every user may read and write as buckets, by name. */
  buckets?: Record<string, string>;
  /** Sends other `s3://` URLs to S3. Default: they are folders of each user's own, under `data`. */
  s3?: S3Options;
  /** The same for `gs://` URLs and Cloud Storage. An endpoint is an emulator's. */
  gcs?: { endpoint?: string };
  /** Encrypts stored credentials and signs access tokens. Default: a key that is made in `data`. */
  secretKey?: string;
  /** The most pixels to a side of a picture. Default 2500. */
  maxSize?: number;
  /** Processing units a minute for each user. Default: no limit. */
  unitLimit?: number;
  /** Processing units a calendar month for each user. Default: no limit. */
  monthlyUnits?: number;
  /** Seconds before a stopped batch of imagery may be started again. Default 1800. */
  restartDelay?: number;
  /** Receives each entry of the log. Default: a line of JSON on stderr. */
  onLog?: (entry: LogEntry) => void;
}

export interface Server {
  /** Such as `http://127.0.0.1:8080`. */
  url: string;
  /** Stops taking requests, lets those under way end, and leaves unfinished jobs to the next start. */
  close(): Promise<void>;
}

const DEFAULTS = {
  port: 8080,
  host: '127.0.0.1',
  data: 'plotproof-data',
  chunkSize: 10_000,
  chunkRetries: [5, 30],
  webhookRetries: [10, 30, 60],
  keepDays: 30,
  maxUpload: 1024,
  maxJobs: 100,
  restartDelay: 1800,
};

export const DEFAULT_DATA = DEFAULTS.data;

export type Settings = ServeOptions & Required<Pick<ServeOptions, keyof typeof DEFAULTS>>;

function expectNumber(name: string, value: number | undefined, expected: string, holds: (n: number) => boolean): void {
  if (value === undefined || (Number.isFinite(value) && holds(value))) return;
  throw new PlotproofError('invalid_option', `${name} is ${value}; expected ${expected}`);
}

export function expectCount(name: string, value: number | undefined): void {
  expectNumber(name, value, 'a whole number from 1', (count) => Number.isInteger(count) && count >= 1);
}

export function expectPositive(name: string, value: number | undefined): void {
  expectNumber(name, value, 'a number above 0', (number) => number > 0);
}

/** The message leaves the URL out, since it may hold a password. */
export function expectUrl(name: string, url: string | undefined, scheme: string): void {
  if (url === undefined || (URL.canParse(url) && new RegExp(`^${scheme}s?://[^/]`).test(url))) return;
  throw new PlotproofError('invalid_option', `${name} must be a URL that starts with ${scheme}:// or ${scheme}s://`);
}

export function settle(options: ServeOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...DEFAULTS, ...Object.fromEntries(given) };
  expectNumber('the port', settings.port, '0 to 65535', (port) => Number.isInteger(port) && port >= 0 && port < 65536);
  expectCount('the number of workers', settings.workers);
  expectCount('the chunk size', settings.chunkSize);
  expectCount('the limit of jobs', settings.maxJobs);
  expectCount('the rate limit', settings.rateLimit);
  expectPositive('the number of days to keep', settings.keepDays);
  expectPositive('the upload limit', settings.maxUpload);
  for (const delay of [...settings.chunkRetries, ...settings.webhookRetries]) expectPositive('a retry delay', delay);
  expectUrl('the public URL', settings.publicUrl, 'http');
  expectUrl('the geocoder', settings.geocoder?.url, 'http');
  expectUrl('the routing service', settings.routing?.url, 'http');
  expectUrl('the queue', settings.queue, 'redis');
  expectUrl('the mail server', settings.mail?.url, 'smtp');
  expectCount('the most pixels to a side', settings.maxSize);
  expectPositive('the limit of units', settings.unitLimit);
  expectPositive('the monthly units', settings.monthlyUnits);
  expectNumber('the restart delay', settings.restartDelay, 'seconds from 0', (seconds) => seconds >= 0);
  expectUrl('the S3 endpoint', settings.s3?.endpoint, 'http');
  expectUrl('the Cloud Storage endpoint', settings.gcs?.endpoint, 'http');
  if (settings.secretKey !== undefined && settings.secretKey.length < 32) {
    throw new PlotproofError('invalid_option', 'the secret key must have at least 32 characters');
  }
  if (settings.mail && !settings.mail.from) {
    throw new PlotproofError('invalid_option', 'mail needs a sender; give --mail-from');
  }
  // Without both, a token that the same keys signed for any other service would be let in.
  if (settings.jwt && !(settings.jwt.jwks && settings.jwt.issuer && settings.jwt.audience)) {
    throw new PlotproofError('invalid_option', 'JWTs need all of --jwks, --jwt-issuer and --jwt-audience');
  }
  return { ...settings, data: resolve(settings.data), publicUrl: settings.publicUrl?.replace(/\/+$/, '') };
}
