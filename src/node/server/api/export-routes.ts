import { z } from 'zod';
import { PlotproofError } from '../../../core/errors.js';
import { zipMembers } from '../../../plots/formats/zip.js';
import { quote } from '../../../plots/text/fold.js';
import { blobSource } from '../../../raster/sources/local.js';
import { toBlob } from '../../../reports/bytes.js';
import { safeFileName } from '../../../reports/file-name.js';
import { slicesOf } from '../../../reports/pack/input.js';
import type { Decision } from '../../../reports/pack/types.js';
import { zipped, type ZipEntry } from '../../../reports/zip.js';
import type { Collection } from '../collections/collections.js';
import { expectEnded } from '../collections/features.js';
import type { Pack } from '../collections/pack.js';
import { HttpError } from '../http-error.js';
import { streamed } from '../streaming.js';
import { route, type Call } from './route.js';
import { WINDOW } from './shared-parameters.js';

const ZIP = 'application/zip';

const EXPORTING = WINDOW.extend({
  filename: z.string().optional().describe("A collection's id or name."),
  collections: z.array(z.string()).max(20).optional().describe('Several of those.'),
  facility_ids: z.array(z.string()).max(1000).optional().describe('Facilities, each in its newest supply shed batch.'),
  include: z
    .array(z.enum(['critical', 'non-critical', 'unassessed', 'invalid']))
    .optional()
    .describe('Concerns with which a plot still goes in. Default: none.'),
  decisions: z.array(z.looseObject({})).optional().describe('Decisions on single plots, as JSON.'),
  statement: z.looseObject({}).optional().describe("The statement's fields, as JSON."),
});

type Exporting = Call<z.output<typeof EXPORTING>>;

/** Each collection, with the facilities to take from it if not all. */
function chosen({ api, caller, parameters }: Exporting): { collection: Collection; facilities?: string[] }[] {
  const { filename, collections, facility_ids: ids } = parameters;
  if ([filename, collections, ids].filter((given) => given?.length).length !== 1) {
    throw new PlotproofError('invalid_option', 'give one of filename, collections and facility_ids');
  }
  if (!ids?.length) {
    const named = (filename ? [filename] : collections!).map((name) => api.collections.get(caller.user, name));
    return [...new Map(named.map((collection) => [collection.id, { collection }])).values()];
  }
  const left = new Set(ids);
  const found = api.collections.of(caller.user).flatMap((collection) => {
    const sql = 'SELECT facility_id AS id FROM facilities WHERE job = ?';
    const facilities = api.database
      .all<{ id: string }>(sql, collection.key)
      .flatMap(({ id }) => (left.delete(id) ? id : []));
    return facilities.length > 0 ? { collection, facilities } : [];
  });
  if (left.size > 0) throw new HttpError(404, 'not_found', `you have no facility ${quote([...left][0])}`);
  return found;
}

/** The files of each pack, in a folder of its own. */
async function* inFolders(packs: (Pack & { name: string })[], signal: AbortSignal): AsyncGenerator<ZipEntry> {
  for (const [index, { name, bytes }] of packs.entries()) {
    const pack = blobSource(await toBlob(bytes, ZIP));
    for (const member of await zipMembers(pack, { signal })) {
      yield { name: `${index + 1} ${name}/${member.path}`, content: slicesOf(await member.open(), signal) };
    }
  }
}

function attachment(name: string): string {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${name.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encoded}`;
}

async function handle(call: Exporting): Promise<Response> {
  const { api, parameters, signal } = call;
  const { monitoring_start: from, monitoring_end: to, include, statement } = parameters;
  const decisions = parameters.decisions as Decision[] | undefined;
  const sources = chosen(call);
  if (decisions?.length && sources.length > 1) {
    throw new PlotproofError('invalid_option', 'decisions are on the plots of one collection; export them one by one');
  }
  const { packOf } = await import('../collections/pack.js');
  const packs: (Pack & { name: string })[] = [];
  for (const { collection, facilities } of sources) {
    expectEnded(collection);
    const pack = await packOf(api, collection, { from, to, include, statement, decisions, facilities }, signal);
    packs.push({ ...pack, name: safeFileName(collection.params.name) });
  }
  const total = (which: 'included' | 'excluded'): string =>
    String(packs.reduce((sum, pack) => sum + pack.review[which], 0));
  const only = packs.length === 1 ? packs[0] : undefined;
  return streamed(call.context, api.log, only?.bytes ?? zipped(inFolders(packs, signal), signal), {
    'content-type': ZIP,
    'content-disposition': attachment(`${only?.name ?? 'statements'}.zip`),
    'x-plots-included': total('included'),
    'x-plots-excluded': total('excluded'),
  });
}

const EXPORT = { path: '/export_eudr_dds', parameters: EXPORTING, reply: ZIP, handle };

export const EXPORT_ROUTES = [
  route({ ...EXPORT, method: 'get', summary: 'The statement pack' }),
  route({ ...EXPORT, method: 'post', summary: 'The statement pack, for decisions that do not fit in a URL' }),
];
