import type { HeadObjectOutput, S3ClientConfig } from '@aws-sdk/client-s3';
import { PlotproofError } from '../../core/errors.js';
import { loadOptional } from '../server/optional.js';
import type { S3Options } from '../server/options.js';
import { lacksCredentials, rootUrl, type Access } from './access.js';
import { checkKey, cloudError, isFound, remoteSource, type Bucket } from './bucket.js';

const DEFAULT_REGION = 'eu-central-1';
const PACKAGES = '@aws-sdk/client-s3 @aws-sdk/client-sts';

type CommonConfig = Pick<
  S3ClientConfig,
  'region' | 'defaultsMode' | 'ignoreConfiguredEndpointUrls' | 'requestHandler'
> & { endpoint?: string };

interface Keys {
  accessKeyId: string;
  secretAccessKey: string;
}

async function named<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof PlotproofError) throw error;
    const failure = error as Error & { code?: string; $metadata?: { httpStatusCode?: number } };
    throw cloudError(name, failure.$metadata?.httpStatusCode, failure.code ?? failure.name);
  }
}

function keysOf({ accessKey, secretAccessKey }: Pick<S3Options, 'accessKey' | 'secretAccessKey'>): Keys | undefined {
  return accessKey && secretAccessKey ? { accessKeyId: accessKey, secretAccessKey } : undefined;
}

/** Leaves the SDK nothing to look up in the environment, in ~/.aws or at a metadata address. */
function explicit(access: Access, { endpoint, region = DEFAULT_REGION }: S3Options): CommonConfig {
  return {
    endpoint,
    region: access.region ?? region,
    defaultsMode: 'standard',
    ignoreConfiguredEndpointUrls: true,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  };
}

async function credentialsFor(
  access: Access,
  options: S3Options,
  accountId: string,
): Promise<S3ClientConfig['credentials']> {
  const role = access.iamRoleARN;
  if (!role) {
    const keys = keysOf(access);
    if (keys) return keys;
    throw lacksCredentials(access, 'accessKey and secretAccessKey, or iamRoleARN');
  }
  const credentials = keysOf(options);
  if (!credentials) throw lacksCredentials(access, 'keys, as this server has none of its own to assume a role with');
  const { STS } = await loadOptional('S3', PACKAGES, () => import('@aws-sdk/client-sts'));
  const sts = new STS({ ...explicit(access, options), credentials });
  // The SDK asks again before they expire. The external id keeps one user from assuming another's role.
  return async () => {
    const request = { RoleArn: role, RoleSessionName: 'sentinelhub', ExternalId: accountId };
    const given = (await named(`the role for ${rootUrl(access)}`, () => sts.assumeRole(request))).Credentials!;
    return {
      accessKeyId: given.AccessKeyId!,
      secretAccessKey: given.SecretAccessKey!,
      sessionToken: given.SessionToken,
      expiration: given.Expiration,
    };
  };
}

export async function openS3(access: Access, options: S3Options, accountId: string): Promise<Bucket> {
  const credentials = await credentialsFor(access, options, accountId);
  const { S3 } = await loadOptional('S3', PACKAGES, () => import('@aws-sdk/client-s3'));
  const s3 = new S3({
    ...explicit(access, options),
    credentials,
    forcePathStyle: options.endpoint !== undefined,
    followRegionRedirects: true,
    // Many compatible services refuse the newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  const url = rootUrl(access);
  const object = (key: string): { Bucket: string; Key: string } => ({ Bucket: access.bucket, Key: checkKey(key) });
  const head = (key: string): Promise<HeadObjectOutput> => named(url + key, () => s3.headObject(object(key)));

  return {
    async open(key) {
      const { ContentLength = 0, ETag } = await head(key);
      return remoteSource(url + key, ContentLength, (first, last, abortSignal) =>
        named(url + key, async () => {
          const range = { ...object(key), Range: `bytes=${first}-${last}`, IfMatch: ETag };
          return (await s3.getObject(range, { abortSignal })).Body!.transformToByteArray();
        }),
      );
    },
    async list(folder) {
      const query = { Bucket: access.bucket, Prefix: folder && `${checkKey(folder)}/`, Delimiter: '/' };
      const names: string[] = [];
      let ContinuationToken: string | undefined;
      do {
        const page = await named(url + folder, () => s3.listObjectsV2({ ...query, ContinuationToken }));
        for (const { Key } of page.Contents ?? []) names.push(Key!.slice(query.Prefix.length));
        ContinuationToken = page.NextContinuationToken;
      } while (ContinuationToken);
      return names;
    },
    has: (key) => isFound(head(key)),
    write: async (key, Body) => void (await named(url + key, () => s3.putObject({ ...object(key), Body }))),
  };
}
