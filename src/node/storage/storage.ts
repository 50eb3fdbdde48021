import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { Lru } from '../../core/lru.js';
import type { Settings } from '../server/options.js';
import { rootUrl, type Access } from './access.js';
import type { Bucket } from './bucket.js';
import { FolderBucket } from './folder.js';

const OPEN_BUCKETS = 200;

/** What Sentinel Hub calls the domain account id. A role's trust policy names it as the external id. */
export function accountIdOf(user: string): string {
  const digits = createHash('sha256').update(user).digest('hex');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

/** Text as one part of a path. Different texts stay different. */
export function pathPart(text: string): string {
  return text.replace(/[%/\\\p{Cc}]|^\./gu, (mark) => (mark === '.' ? '%2E' : encodeURIComponent(mark)));
}

/** Finds buckets. Nothing goes to a cloud unless the operator has turned that cloud on. */
export class Storage {
  private readonly opened = new Lru<string, Bucket>(OPEN_BUCKETS);

  constructor(private readonly settings: Pick<Settings, 'data' | 'buckets' | 's3' | 'gcs'>) {}

  private async connect(user: string, access: Access): Promise<Bucket> {
    const { data, buckets = {}, s3, gcs } = this.settings;
    const { scheme, bucket } = access;
    if (Object.hasOwn(buckets, bucket)) return new FolderBucket(resolve(buckets[bucket]), rootUrl(access));
    if (scheme === 's3' && s3) return (await import('./s3.js')).openS3(access, s3, accountIdOf(user));
    if (scheme === 'gs' && gcs) return (await import('./gcs.js')).openGcs(access, gcs.endpoint);
    return new FolderBucket(join(data, 'buckets', pathPart(user), bucket), rootUrl(access));
  }

  async bucket(user: string, access: Access): Promise<Bucket> {
    const key = JSON.stringify([user, access]);
    const bucket = this.opened.get(key) ?? (await this.connect(user, access));
    this.opened.set(key, bucket, 1);
    return bucket;
  }

  /** A collection without credentials is read with the server's own keys, as Sentinel Hub reads it with its own. */
  rasters(user: string, access: Access): Promise<Bucket> {
    const { accessKey, secretAccessKey } = this.settings.s3 ?? {};
    const hasOwn = access.scheme === 'gs' || access.accessKey || access.iamRoleARN;
    return this.bucket(user, hasOwn ? access : { ...access, accessKey, secretAccessKey });
  }
}
