import type { Context } from 'hono';
import { z } from 'zod';
import { PlotproofError } from '../../../core/errors.js';
import { quote } from '../../../plots/text/fold.js';
import type { Webhooks } from '../../webhooks/webhooks.js';
import { MEGABYTE } from '../body.js';
import type { Buckets } from '../buckets.js';
import type { Collections } from '../collections/collections.js';
import { HttpError } from '../http-error.js';
import type { App, Env, Services } from '../services.js';
import type { Caller } from '../tokens.js';
import { readFields, type Fields } from './form.js';
import { inParameterTerms, parameterParser } from './parameters.js';
import { Uploads } from './uploads.js';

export interface Api extends Services {
  webhooks: Webhooks;
  collections: Collections;
  requests?: Buckets;
}

export interface Call<Parameters> {
  api: Api;
  context: Context<Env>;
  caller: Caller;
  parameters: Parameters;
  /** Fields that are no parameter, for a route that takes any. */
  rest: Fields;
  uploads: Uploads;
  /** Fires if the caller leaves. */
  signal: AbortSignal;
}

interface Definition<Schema extends z.ZodObject> {
  method: 'get' | 'post' | 'delete';
  path: string;
  summary: string;
  parameters: Schema;
  /** What other fields mean. Without this, they are refused. */
  rest?: string;
  /** That it takes a file: for a job, or to answer at once, which is done in memory and so has a lower limit. */
  upload?: 'batch' | 'immediate';
  /** The media type of the reply. Default JSON. */
  reply?: string;
  handle(call: Call<z.output<Schema>>): Promise<Response | object> | object;
}

export type Route = (app: App, api: Api) => void;

const UPLOAD_MEGABYTES = { batch: Infinity, immediate: 100, none: 16 };
const ERROR = z.object({ detail: z.string(), code: z.string() }).meta({ id: 'Error' });

function document(app: App, definition: Definition<z.ZodObject>): void {
  const { method, path, summary, parameters, rest, upload, reply = 'application/json' } = definition;
  const form = parameters.extend({
    ...(upload && { file: z.string().optional().meta({ format: 'binary', description: 'Plots, in any format.' }) }),
    request_data: z.string().optional().describe('Any of the parameters, as one JSON object.'),
  });
  const content = { 'multipart/form-data': { schema: form }, 'application/json': { schema: parameters } };
  const hasParameters = Object.keys(parameters.shape).length > 0;
  app.openAPIRegistry.registerPath({
    method,
    path,
    summary,
    description: rest,
    security: [{ bearer: [] }],
    request: !hasParameters ? undefined : method === 'post' ? { body: { content } } : { query: parameters },
    responses: {
      200: { description: summary, content: { [reply]: { schema: {} } } },
      default: { description: 'A refusal, with its cause', content: { 'application/json': { schema: ERROR } } },
    },
  });
}

async function admit(api: Api, context: Context<Env>): Promise<Caller> {
  const caller = await api.authenticate(context.req.header('authorization'));
  context.set('caller', caller);
  const wait = api.requests?.take(caller.user) ?? 0;
  if (wait === 0) return caller;
  throw new HttpError(
    429,
    'rate_limited',
    `over the limit of ${api.settings.rateLimit} requests a minute`,
    wait / 1000,
  );
}

async function takeFile({ parameters, uploads, signal }: Call<Record<string, unknown>>): Promise<void> {
  const { file_url: url, geometry } = parameters;
  const ways = [uploads.files.length > 0, url, geometry].filter(Boolean).length;
  if (ways !== 1) {
    const fault = ways === 0 ? 'the request has no plots' : 'the plots are given in more than one way';
    throw new PlotproofError('invalid_option', `${fault}; send one of file, file_url and geometry`);
  }
  if (typeof url === 'string') await uploads.addNamed(url, signal);
  if (geometry) await uploads.add('geometry.geojson', [Buffer.from(JSON.stringify(geometry))]);
}

/** A route of the batch API: behind a token, with its parameters checked, and described in the OpenAPI document. */
export function route<Schema extends z.ZodObject>(definition: Definition<Schema>): Route {
  const { method, path, upload } = definition;
  return (app, api) => {
    const parse = parameterParser(definition.parameters);
    const limit = Math.min(UPLOAD_MEGABYTES[upload ?? 'none'], api.settings.maxUpload) * MEGABYTE;
    document(app, definition);
    app[method](path, async (context) => {
      const caller = await admit(api, context);
      if (upload === 'batch') api.jobs.expectRoom(caller.user);
      const uploads = new Uploads(api, limit);
      try {
        const { parameters, rest } = parse(await readFields(new URL(context.req.url), context.env.incoming, uploads));
        const [unknown] = definition.rest ? [] : rest.keys();
        if (unknown !== undefined) {
          const known = Object.keys(definition.parameters.shape).join(', ') || 'none';
          throw new PlotproofError('invalid_option', `${path} has no parameter ${quote(unknown)}; it has ${known}`);
        }
        const call = { api, context, caller, parameters, rest, uploads, signal: context.req.raw.signal };
        if (upload) await takeFile(call);
        const reply = await definition.handle(call);
        return reply instanceof Response ? reply : Response.json(reply);
      } catch (error) {
        throw inParameterTerms(error);
      } finally {
        if (uploads.files.length > 0) await uploads.discard();
      }
    });
  };
}
