// How requests name a place in a bucket, and the credentials for it.
import * as z from 'zod';
import { PlotproofError } from '../../core/errors.js';
import { optional } from '../../imagery/schema.js';
import { checkKey } from './bucket.js';

const NAME = '[A-Za-z0-9][\\w.-]{0,221}';
const BUCKET_URL = new RegExp(`^(s3|gs)://(${NAME})(?:/(.*))?$`, 's');

export const bucketName = z.string().regex(new RegExp(`^${NAME}$`), 'expected letters, digits and . _ -');

export const s3Credentials = z.strictObject({
  accessKey: optional(z.string()),
  secretAccessKey: optional(z.string()),
  iamRoleARN: optional(z.string()),
  // It becomes part of a host's name.
  region: optional(z.string().regex(/^[a-z\d][a-z\d-]{0,62}$/i, 'expected a region such as eu-central-1')),
});
export const gsCredentials = z.strictObject({ credentials: optional(z.string()) });

export type Credentials = z.infer<typeof s3Credentials> & z.infer<typeof gsCredentials>;

export interface Access extends Credentials {
  scheme: 's3' | 'gs';
  bucket: string;
}

const url = (scheme: string): z.ZodString =>
  z.string().refine((text) => text.startsWith(scheme) && BUCKET_URL.test(text), `expected ${scheme}://BUCKET/PATH`);

export const placeSchema = z
  .strictObject({
    s3: optional(s3Credentials.extend({ url: url('s3') })),
    gs: optional(gsCredentials.extend({ url: url('gs') })),
  })
  .refine(({ s3, gs }) => !s3 !== !gs, 'give one of s3 and gs');

export type Place = z.infer<typeof placeSchema>;

/** The parts of an `s3://` or `gs://` URL. The key is unchecked. */
export function splitUrl(text: string): { scheme: Access['scheme']; bucket: string; key: string } | undefined {
  const [, scheme, bucket, key = ''] = BUCKET_URL.exec(text) ?? [];
  return bucket ? { scheme: scheme as Access['scheme'], bucket, key } : undefined;
}

export function rootUrl({ scheme, bucket }: Access): string {
  return `${scheme}://${bucket}/`;
}

/** The key has no slash at its end, and is empty for a whole bucket. */
export function locatePlace({ s3, gs }: Place): { access: Access; key: string } {
  const { url, ...credentials } = (s3 ?? gs)!;
  const { key, ...bucket } = splitUrl(url)!;
  const bare = key.replace(/\/$/, '');
  return { access: { ...credentials, ...bucket }, key: bare && checkKey(bare) };
}

export function lacksCredentials(access: Access, needed: string): PlotproofError {
  return new PlotproofError('invalid_option', `${rootUrl(access)}: needs ${needed}`);
}

const SECRETS = ['accessKey', 'secretAccessKey', 'credentials'];

/** A copy of a request that may be shown or stored. */
export function withoutCredentials<Request>(request: Request): Request {
  function drop(this: object, name: string, value: unknown): unknown {
    return 'url' in this && SECRETS.includes(name) ? undefined : value;
  }
  return JSON.parse(JSON.stringify(request, drop)) as Request;
}
