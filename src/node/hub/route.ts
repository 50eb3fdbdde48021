import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import type { Context } from 'hono';
import { isObject } from '../../plots/text/fold.js';
import { bodyOf, MEGABYTE } from '../server/body.js';
import type { App, Env } from '../server/services.js';
import type { Caller } from '../server/tokens.js';
import { callerOfAccessToken } from './access-tokens.js';
import { asBadRequest, refuse } from './errors.js';
import type { Hub } from './hub.js';

const BODY_LIMIT = 16 * MEGABYTE;

export interface OpenCall {
  hub: Hub;
  context: Context<Env>;
  /** The parts of the path, by the names that it has in braces. */
  path: Record<string, string>;
  query: Record<string, string | undefined>;
  signal: AbortSignal;
}

export interface Call extends OpenCall, Caller {}

type Method = 'get' | 'post' | 'put' | 'delete';
/** JSON for a 200, nothing for a 204, or a whole reply. */
type Reply = object | void;
export type Route = (app: App, hub: Hub) => void;

export const created = (body: object): Response => Response.json(body, { status: 201 });

export async function bodyBytes({ context, hub }: OpenCall): Promise<Buffer<ArrayBuffer>> {
  return buffer(bodyOf(context.env.incoming, Math.min(BODY_LIMIT, hub.settings.maxUpload * MEGABYTE)));
}

export function jsonObject(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's message quotes the text, which may hold credentials.
    refuse(`the request is not JSON${/ at position \d+/.exec(String(error))?.[0] ?? ''}`);
  }
  return isObject(value) ? value : refuse('the request is not a JSON object');
}

export async function jsonBody(call: OpenCall): Promise<Record<string, unknown>> {
  const bytes = await bodyBytes(call);
  // Another encoding would be read without an error, as other paths and names.
  if (!isUtf8(bytes)) refuse('the request is not in UTF-8');
  return jsonObject(new TextDecoder().decode(bytes));
}

function define(
  method: Method,
  pattern: string,
  summary: string,
  isOpen: boolean,
  handle: (call: OpenCall) => Reply | Promise<Reply>,
): Route {
  return (app, hub) => {
    app.openAPIRegistry.registerPath({
      method,
      path: pattern,
      summary,
      tags: ['Sentinel Hub'],
      ...(!isOpen && { security: [{ bearer: [] }] }),
      parameters: [...pattern.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: { type: 'string' },
      })),
      responses: { '2XX': { description: summary }, default: { description: 'A refusal, with its cause' } },
    });
    const plain = pattern.replace(/\{(\w+)\}/g, ':$1');
    // Sentinel Hub's own examples end some paths with a slash.
    app.on(method.toUpperCase(), [plain, `${plain}/`], async (context) => {
      const { req } = context;
      const reply = await handle({ hub, context, path: req.param(), query: req.query(), signal: req.raw.signal });
      if (reply instanceof Response) return reply;
      return reply ? Response.json(reply) : new Response(null, { status: 204 });
    });
  };
}

/** A route that needs no bearer token. */
export function openRoute(
  method: Method,
  pattern: string,
  summary: string,
  handle: (call: OpenCall) => Reply | Promise<Reply>,
): Route {
  return define(method, pattern, summary, true, handle);
}

/** Runs `handle` as a user whose identity is settled. */
export async function callAs(
  caller: Caller,
  call: OpenCall,
  handle: (call: Call) => Reply | Promise<Reply>,
): Promise<Reply> {
  call.context.set('caller', caller);
  call.hub.limits.admitRequest(caller.user);
  return handle({ ...call, ...caller });
}

/** A route for an access token, or for any token that the server's other routes take. */
export function route(
  method: Method,
  pattern: string,
  summary: string,
  handle: (call: Call) => Reply | Promise<Reply>,
): Route {
  return define(method, pattern, summary, false, async (call) => {
    const header = call.context.req.header('authorization');
    return callAs(callerOfAccessToken(call.hub, header) ?? (await call.hub.authenticate(header)), call, handle);
  });
}

/** Does work that costs processing units. It gives the reply and its cost; a refusal costs nothing. */
export async function metered(
  { hub, user }: Call,
  work: (onWarning: (message: string) => void) => Promise<{ response: Response; units: number }>,
): Promise<Response> {
  hub.limits.admitWork(user);
  const warnings: string[] = [];
  const { response, units } = await work((message) => warnings.push(message)).catch(asBadRequest);
  for (const [name, value] of Object.entries(hub.limits.charge(user, units))) response.headers.set(name, value);
  const text = warnings
    .join('; ')
    .slice(0, 1000)
    .replace(/[^ -~]/g, '?');
  if (text) response.headers.set('x-plotproof-warning', text);
  return response;
}
