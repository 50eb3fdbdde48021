import { InvalidArgumentError, Option } from 'commander';
import type { ServeOptions } from '../server/options.js';
import { parseNumber } from './engine-options.js';

export interface HubFlags {
  collection?: Record<string, string>;
  bucket?: Record<string, string>;
  s3?: string | true;
  s3Region?: string;
  gcs?: string | true;
}

function addPair(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([\w.-]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...earlier, [name]: value };
}

export function sentinelHubFlags(): Option[] {
  return [
    new Option(
      '--collection <type=source>',
      'imagery for every user: a STAC catalogue or a collection; repeatable',
    ).argParser(addPair),
    new Option(
      '--bucket <name=folder>',
      'a folder that every user may read and write as a bucket; repeatable',
    ).argParser(addPair),
    new Option('--s3 [endpoint]', 'send s3:// URLs to S3 or a compatible service (default: folders under --data)'),
    new Option('--s3-region <region>', 'for requests that name none (default: eu-central-1)'),
    new Option('--gcs [endpoint]', 'send gs:// URLs to Cloud Storage or an emulator'),
    new Option('--max-size <pixels>', 'the most pixels to a side (default: 2500)').argParser(parseNumber),
    new Option('--unit-limit <units>', 'processing units a minute for each user (default: no limit)').argParser(
      parseNumber,
    ),
    new Option('--monthly-units <units>', 'the same for a calendar month').argParser(parseNumber),
    new Option('--restart-delay <seconds>', 'before a stopped batch may start again (default: 1800)').argParser(
      parseNumber,
    ),
  ];
}

/** Secrets come from the environment alone, since other users of a machine can see a command's flags. */
export function hubOptions({ collection, bucket, s3, s3Region, gcs }: HubFlags): {
  [Name in 'collections' | 'buckets' | 's3' | 'gcs' | 'secretKey']: ServeOptions[Name];
} {
  const {
    PLOTPROOF_S3_ACCESS_KEY: accessKey,
    PLOTPROOF_S3_SECRET_KEY: secretAccessKey,
    PLOTPROOF_SECRET_KEY: secretKey,
  } = process.env;
  const endpointOf = (flag: string | true): { endpoint?: string } => (flag === true ? {} : { endpoint: flag });
  return {
    collections: collection,
    buckets: bucket,
    s3: s3 === undefined ? undefined : { ...endpointOf(s3), region: s3Region, accessKey, secretAccessKey },
    gcs: gcs === undefined ? undefined : endpointOf(gcs),
    secretKey,
  };
}
