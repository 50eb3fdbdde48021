// Access tokens are JWTs, since the Python client reads its own id from one.
import { timingSafeEqual } from 'node:crypto';
import { HttpError } from '../server/http-error.js';
import type { Caller } from '../server/tokens.js';
import { accountIdOf } from '../storage/storage.js';
import type { Hub } from './hub.js';

export const LIFETIME_SECONDS = 3600;

/** The client decodes with the standard alphabet. Without these characters, base64url never differs from it. */
function segment(value: object): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return Buffer.from(JSON.stringify(value).replace(/[^ -=@-}]/g, escape)).toString('base64url');
}

const HEADER = segment({ alg: 'HS256', typ: 'JWT', kid: 'plotproof' });

export function accessTokenFor({ secrets }: Hub, { user, tokenId }: Caller): string {
  const now = Math.floor(Date.now() / 1000);
  const claims = {
    sub: user,
    azp: user,
    account: accountIdOf(user),
    sid: tokenId,
    iat: now,
    exp: now + LIFETIME_SECONDS,
  };
  const signed = `${HEADER}.${segment(claims)}`;
  return `${signed}.${secrets.sign(signed)}`;
}

/** The caller, if the header holds one of this server's access tokens. It ends with the token that it was given for. */
export function callerOfAccessToken({ secrets, tokens }: Hub, authorization = ''): Caller | undefined {
  const [, header, payload, signature] = /^bearer +([\w-]+)\.([\w-]+)\.([\w-]{43}) *$/i.exec(authorization) ?? [];
  if (header !== HEADER) return undefined;
  if (timingSafeEqual(Buffer.from(signature), Buffer.from(secrets.sign(`${header}.${payload}`)))) {
    const { sub, sid, exp } = JSON.parse(Buffer.from(payload, 'base64url').toString()) as {
      sub: string;
      sid: string;
      exp: number;
    };
    if (exp * 1000 > Date.now() && tokens.isLive(sid)) return { user: sub, tokenId: sid };
  }
  throw new HttpError(401, 'unauthorized', 'the access token is not valid, has expired or was revoked');
}
