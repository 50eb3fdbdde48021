import type { File, FileMetadata } from '@google-cloud/storage';
import * as z from 'zod';
import { hasCode, PlotproofError } from '../../core/errors.js';
import { loadOptional } from '../server/optional.js';
import { lacksCredentials, rootUrl, type Access } from './access.js';
import { checkKey, cloudError, isFound, remoteSource, type Bucket } from './bucket.js';

/** Only these members reach the SDK. Those of other kinds of credentials name URLs to call and files to read. */
const serviceAccount = z.object({
  type: z.literal('service_account'),
  project_id: z.string().min(1),
  client_email: z.string().min(1),
  private_key: z.string().min(1),
});

function accountOf(access: Access): z.infer<typeof serviceAccount> {
  try {
    return serviceAccount.parse(JSON.parse(new TextDecoder().decode(Buffer.from(access.credentials ?? '', 'base64'))));
  } catch {
    throw lacksCredentials(access, "credentials that are a service account's JSON key, in base64");
  }
}

async function named<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof PlotproofError) throw error;
    const { code, status, errors } = error as { code?: unknown; status?: number; errors?: { reason?: string }[] };
    const reason = errors?.[0]?.reason ?? (typeof code === 'string' ? code : 'refused');
    throw cloudError(name, typeof code === 'number' ? code : status, reason);
  }
}

/** With an `endpoint`, which is for emulators, the SDK signs nothing. */
export async function openGcs(access: Access, endpoint?: string): Promise<Bucket> {
  const credentials = accountOf(access);
  const { Storage } = await loadOptional(
    'Cloud Storage',
    '@google-cloud/storage@7',
    () => import('@google-cloud/storage'),
  );
  const bucket = new Storage({ credentials, projectId: credentials.project_id, apiEndpoint: endpoint }).bucket(
    access.bucket,
  );
  const url = rootUrl(access);
  const file = (key: string, generation?: string | number): File => bucket.file(checkKey(key), { generation });
  const head = async (key: string): Promise<FileMetadata> => (await named(url + key, () => file(key).getMetadata()))[0];

  return {
    async open(key) {
      const { size, generation } = await head(key);
      return remoteSource(url + key, Number(size), async (start, end) => {
        try {
          return (await named(url + key, () => file(key, generation).download({ start, end })))[0];
        } catch (error) {
          if (!hasCode(error, 'not_found')) throw error;
          throw new PlotproofError('changed', `${url}${key}: changed while it was being read`);
        }
      });
    },
    async list(folder) {
      const prefix = folder && `${checkKey(folder)}/`;
      const [files] = await named(url + folder, () => bucket.getFiles({ prefix, delimiter: '/' }));
      return files.map(({ name }) => name.slice(prefix.length));
    },
    has: (key) => isFound(head(key)),
    write: (key, bytes) => named(url + key, () => file(key).save(bytes, { resumable: false })),
  };
}
