// A batch is read and stored in full before it is acknowledged, so a bad file is refused at once.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { PlotproofError } from '../../../core/errors.js';
import { commodityOption } from '../../../plots/commodities/commodities.js';
import { quote } from '../../../plots/text/fold.js';
import { startCheck } from '../../../screening/check.js';
import { KINDS, type Batch } from '../collections/collections.js';
import { receivePlots, type Received, type Receiving } from '../collections/receive.js';
import { HttpError } from '../http-error.js';
import type { Fields } from './form.js';
import { route, type Call } from './route.js';
import { ANALYSIS, analysisOptions, READING, readOptions } from './shared-parameters.js';

const USUAL_STATS = ['eudr_deforestation', 'luc_emissions', 'biodiversity'];
const MAX_TAGS = 50;
const MAX_TAG_LENGTH = 1000;
const MAX_WARNINGS = 100;

export const TAGS = 'Any other field, such as `clientid`, is kept with the collection, and fetches can filter on it.';

export const BATCH = READING.extend({
  collection_name: z
    .string()
    .trim()
    .min(1)
    .max(200)
    .refine((name) => !/\p{Cc}/u.test(name), 'expected one line of text'),
  description: z.string().max(2000).optional(),
  ...ANALYSIS.shape,
  crop_type: z.string().optional().describe('The commodity, by any usual name.'),
  eudr_dds: z.boolean().default(false).describe('Mails you the statement pack.'),
  validate_locations: z.boolean().default(true).describe('Adds the `issues` for which the EU would refuse a plot.'),
  plots_only: z.boolean().default(false).describe('Stores the plots and screens none.'),
  geocode: z.boolean().default(false).describe('Places facilities that have only an address. Never plots.'),
  processing_type: z.string().optional().describe('Has no effect.'),
  system_type: z.string().optional().describe('Has no effect.'),
  resolution: z.number().optional().describe('Has no effect: each layer is read at its own resolution.'),
});

function tagsOf(rest: Fields): Batch['tags'] {
  if (rest.size > MAX_TAGS) throw new PlotproofError('invalid_option', `there are over ${MAX_TAGS} custom fields`);
  const tags = [...rest].map(([name, values]) => {
    const value = values.length === 1 ? values[0] : values;
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    if (name.length + text.length <= MAX_TAG_LENGTH) return [name, text] as const;
    throw new PlotproofError('invalid_option', `the custom field ${quote(name)} is over ${MAX_TAG_LENGTH} characters`);
  });
  return Object.fromEntries(tags);
}

function mailAddress({ api, caller }: Call<unknown>): string {
  if (api.settings.mail && caller.email) return caller.email;
  const lack = api.settings.mail ? 'your token has no mail address' : 'this server has no mail server';
  throw new HttpError(422, 'no_mail', `eudr_dds cannot be sent, as ${lack}; fetch the pack from /export_eudr_dds`);
}

export async function batchOf(call: Call<z.output<typeof BATCH>>): Promise<Batch> {
  const { api, parameters } = call;
  return {
    name: parameters.collection_name,
    // DEL is the one ASCII character that Python escapes in JSON and JavaScript does not, and this goes into webhooks.
    description: parameters.description?.replaceAll('\x7f', '') ?? null,
    tags: tagsOf(call.rest),
    files: call.uploads.files,
    reading: readOptions(parameters),
    analysis: await analysisOptions(api, parameters, USUAL_STATS),
    commodity: parameters.crop_type === undefined ? undefined : commodityOption(parameters.crop_type),
    validate: parameters.validate_locations,
    plotsOnly: parameters.plots_only,
    mailTo: parameters.eudr_dds ? mailAddress(call) : undefined,
    baseUrl: api.settings.publicUrl ?? new URL(call.context.req.url).origin,
  };
}

/** Stores and starts a batch, and gives what was read with the part of the reply that both kinds share. */
export async function acceptBatch<Read extends Received>(
  { api, caller, uploads, signal }: Call<unknown>,
  kind: string,
  params: Batch,
  receive: (receiving: Receiving) => Promise<Read>,
): Promise<{ read: Read; reply: { tracking_id: string } & Record<string, unknown> }> {
  const id = `0x${randomBytes(32).toString('hex')}`;
  const warnings: string[] = [];
  const onWarning = (warning: string): void => {
    if (warnings.length < MAX_WARNINGS) warnings.push(warning);
  };
  // This refuses bad options now, and not in every chunk.
  const { run } = await startCheck([], { ...params.analysis, signal, onWarning });
  const { languageModel, workers } = api.settings;
  const options = { ...params.reading, languageModel, workers, signal, onWarning };
  let read!: Read;
  await api.jobs.create({ id, user: caller.user, kind, params }, async (collection) => {
    read = await receive({ database: api.database, collection, input: uploads.sources(), options });
    await uploads.keepIn(api.jobs.folder(collection));
    return () => {
      api.jobs.expectRoom(caller.user);
      api.collections.addContents(collection, { columns: read.columns, warnings, run });
      api.jobs.start(collection);
    };
  });
  api.log('info', 'job_accepted', { job: id, user: caller.user, kind, total: read.count });
  const collection = { collection_id: id, collection_name: params.name, custom_fields: params.tags };
  return { read, reply: { status: 'PROCESSING', tracking_id: id, ...collection, total: read.count, warnings } };
}

export const BATCH_ROUTE = route({
  method: 'post',
  path: '/batch_process',
  summary: 'Screen a file of plots in the background',
  parameters: BATCH,
  rest: TAGS,
  upload: 'batch',
  async handle(call) {
    const { reply } = await acceptBatch(call, KINDS.plots, await batchOf(call), receivePlots);
    return { ...reply, message: 'Batch processing started in background' };
  },
});
