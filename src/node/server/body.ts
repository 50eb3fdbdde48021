import type { IncomingMessage } from 'node:http';
import { PlotproofError } from '../../core/errors.js';

export const MEGABYTE = 2 ** 20;

function refuseAbove(limit: number, bytes: number): void {
  if (bytes <= limit) return;
  const megabytes = Number((limit / MEGABYTE).toPrecision(4));
  throw new PlotproofError('too_large', `the request is over this route's limit of ${megabytes} MB`);
}

/** Passes pieces on until there are too many bytes. */
export async function* limited(pieces: AsyncIterable<Uint8Array>, limit: number): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const piece of pieces) {
    refuseAbove(limit, (bytes += piece.length));
    yield piece;
  }
}

/** A request's body, refused as soon as it is known to be too large. The connection stays open for the refusal. */
export function bodyOf(incoming: IncomingMessage, limit: number): AsyncGenerator<Uint8Array> {
  refuseAbove(limit, Number(incoming.headers['content-length'] ?? 0));
  return limited(incoming.iterator({ destroyOnReturn: false }), limit);
}

export async function bodyText(incoming: IncomingMessage, limit: number): Promise<string> {
  const pieces: Uint8Array[] = [];
  for await (const piece of bodyOf(incoming, limit)) pieces.push(piece);
  return new TextDecoder().decode(Buffer.concat(pieces));
}
