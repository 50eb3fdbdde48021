// Finds a request's parameters, in whichever of the accepted ways they were sent.
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Busboy } from '@fastify/busboy';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { isObject } from '../../../plots/text/fold.js';
import { tryJson } from '../../../plots/text/json.js';
import { bodyOf, bodyText, MEGABYTE } from '../body.js';
import type { Uploads } from './uploads.js';

/** Each name with its values: text from a form or a query, and any JSON from a JSON body. */
export type Fields = Map<string, unknown[]>;

/** Fields are held in memory, so they have a limit of their own. */
const FIELD_BYTES = 16 * MEGABYTE;
const MAX_PARTS = 1000;

function addField(fields: Fields, name: string, value: unknown): void {
  const key = name.replace(/\[\]$/, '');
  const values = fields.get(key);
  if (values) values.push(value);
  else fields.set(key, [value]);
}

function addJson(fields: Fields, text: string, what: string): void {
  const object = tryJson(text.trim());
  if (!isObject(object)) throw new PlotproofError('invalid_option', `${what} is not a JSON object`);
  if (typeof object.type === 'string' && ['features', 'geometry', 'coordinates'].some((key) => key in object)) {
    return addField(fields, 'geometry', object);
  }
  for (const [name, value] of Object.entries(object)) addField(fields, name, value);
}

async function addMultipart(fields: Fields, incoming: IncomingMessage, uploads: Uploads): Promise<void> {
  const parser = new Busboy({
    headers: { 'content-type': incoming.headers['content-type'] ?? '' },
    limits: { fieldSize: FIELD_BYTES + 1, parts: MAX_PARTS },
    isPartAFile: (name, _type, fileName) => name === 'file' || (fileName !== undefined && name !== 'request_data'),
  });
  const failure = new AbortController();
  const { signal } = failure;
  const fail = (error: unknown): void => failure.abort(error);
  const malformed = (error: unknown): void =>
    fail(new PlotproofError('invalid_option', `the form is cut short or malformed (${messageOf(error)})`));
  const saves: Promise<void>[] = [];
  const streams: { destroy(): void }[] = [];
  let fieldBytes = 0;
  parser.on('error', malformed);
  parser.on('partsLimit', () => fail(new PlotproofError('too_large', `the form has over ${MAX_PARTS} parts`)));
  parser.on('field', (name, value) => {
    if ((fieldBytes += Buffer.byteLength(value)) <= FIELD_BYTES) return addField(fields, name ?? '', value);
    fail(new PlotproofError('too_large', `the fields are over ${FIELD_BYTES / MEGABYTE} MB; send the plots as a file`));
  });
  parser.on('file', (_name, stream, fileName) => {
    // A save that fails aborts its stream, and reports the real cause itself.
    streams.push(stream.on('error', (error) => error.name === 'AbortError' || malformed(error)));
    saves.push(uploads.add(fileName ?? '', stream).catch(fail));
  });
  try {
    for await (const piece of bodyOf(incoming, uploads.limit)) {
      if (!parser.write(piece)) await once(parser, 'drain', { signal });
      signal.throwIfAborted();
    }
    await once(parser.end(), 'finish', { signal });
  } catch (error) {
    fail(error);
    for (const stream of streams) stream.destroy();
  }
  await Promise.all(saves);
  signal.throwIfAborted();
}

async function addBody(fields: Fields, incoming: IncomingMessage, uploads: Uploads): Promise<void> {
  const type = incoming.headers['content-type']?.toLowerCase() ?? '';
  if (type.startsWith('multipart/form-data')) {
    if (!type.includes('boundary=')) throw new PlotproofError('invalid_option', 'the Content-Type names no boundary');
    return addMultipart(fields, incoming, uploads);
  }
  if (type !== '' && !/^application\/(json|x-www-form-urlencoded)\b/.test(type)) {
    return uploads.add('upload', bodyOf(incoming, uploads.limit));
  }
  const text = (await bodyText(incoming, Math.min(FIELD_BYTES, uploads.limit))).trim();
  // curl calls any body a form, and Python's `data=json.dumps(...)` names no type.
  if (text.startsWith('{') || (text !== '' && type.includes('json'))) return addJson(fields, text, 'the body');
  for (const [name, value] of new URLSearchParams(text)) addField(fields, name, value);
}

/** Reads the query and the body. Files go to `uploads` as they arrive. */
export async function readFields(url: URL, incoming: IncomingMessage, uploads: Uploads): Promise<Fields> {
  const fields: Fields = new Map();
  for (const [name, value] of url.searchParams) addField(fields, name, value);
  if (incoming.method === 'POST') await addBody(fields, incoming, uploads);
  const bundles = fields.get('request_data') ?? [];
  fields.delete('request_data');
  for (const bundle of bundles) {
    addJson(fields, typeof bundle === 'string' ? bundle : JSON.stringify(bundle), 'request_data');
  }
  return fields;
}
