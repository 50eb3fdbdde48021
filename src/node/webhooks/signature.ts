import { createHmac, timingSafeEqual } from 'node:crypto';
import { PlotproofError } from '../../core/errors.js';

export interface VerifyWebhookOptions {
  /** The body as it arrived, before any parsing. */
  body: string | Uint8Array;
  /** The `X-Epoch-Webhook-Signature` header. */
  signature: string | null | undefined;
  /** The `client_secret` that registration gave. */
  secret: string;
  /** How far the signature's time may be from now, in seconds. Default 300. */
  tolerance?: number;
}

const HEADER = /^t=(\d{1,12}), ?v1=([\da-f]{64})$/;

function digest(secret: string, time: string, body: string | Uint8Array): Buffer {
  return createHmac('sha256', secret).update(`${time}.`).update(body).digest();
}

export function signWebhook(body: string, secret: string): string {
  const time = String(Math.floor(Date.now() / 1000));
  return `t=${time}, v1=${digest(secret, time, body).toString('hex')}`;
}

/** Whether a webhook was signed with this secret, and recently enough not to be a replay. */
export function verifyWebhook({ body, signature, secret, tolerance = 300 }: VerifyWebhookOptions): boolean {
  if (typeof body !== 'string' && !(body instanceof Uint8Array)) {
    throw new PlotproofError('invalid_option', 'the body must be the text or bytes that arrived, not parsed JSON');
  }
  if (!secret) throw new PlotproofError('invalid_option', 'the secret is empty');
  const [, time, claimed] = HEADER.exec(signature ?? '') ?? [];
  if (!time || !(Math.abs(Date.now() / 1000 - Number(time)) <= tolerance)) return false;
  return timingSafeEqual(digest(secret, time, body), Buffer.from(claimed, 'hex'));
}
