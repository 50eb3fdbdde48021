import { safeFileName } from '../../../reports/file-name.js';
import { sendMail, type Mail } from '../../webhooks/mail.js';
import type { Channel } from '../../webhooks/outbox.js';
import type { Api } from '../api/route.js';
import { MEGABYTE } from '../body.js';
import { resultUrls } from './announce.js';
import type { Collection } from './collections.js';

/** In base64 this stays under the 25 MB that most mail servers take. */
const MAX_ATTACHMENT = 18 * MEGABYTE;

async function packMail(api: Api, collection: Collection, signal: AbortSignal): Promise<Omit<Mail, 'id'>> {
  const { name, mailTo } = collection.params;
  const { review, bytes } = await (await import('./pack.js')).packOf(api, collection, {}, signal);
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of bytes) {
    if ((size += piece.length) > MAX_ATTACHMENT) break;
    pieces.push(piece);
  }
  const fits = size <= MAX_ATTACHMENT;
  const lines = [
    `The statement pack for "${name}" is ${fits ? 'attached' : 'too large to attach'}.`,
    '',
    `Plots in the files for the EU: ${review.included}`,
    `Plots left out as flagged, unassessed, invalid or modelled: ${review.excluded}`,
    '',
    'The pack lists each plot that was left out, and why. To fetch it again, or with other decisions, send your token to',
    resultUrls(api, collection).export_eudr_dds,
  ];
  return {
    to: mailTo!,
    subject: `EUDR statement pack: ${name}`,
    text: lines.join('\n'),
    attachments: fits ? [{ filename: `${safeFileName(name)}.zip`, content: Buffer.concat(pieces) }] : [],
  };
}

/** The outbox holds only the collection's id, and the pack is made for each try. */
export function packChannel(api: Api, server: NonNullable<Api['settings']['mail']>): Channel {
  return async ({ id, user, body }, signal) => {
    const collection = api.collections.get(user, (JSON.parse(body) as { collection: string }).collection);
    await sendMail(server, { id, ...(await packMail(api, collection, signal)) }, signal);
  };
}
