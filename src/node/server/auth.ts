import { HttpError } from './http-error.js';
import type { JwtOptions } from './options.js';
import type { Caller, Tokens } from './tokens.js';

/** Tells the caller from an `Authorization` header, or throws a 401. */
export type Authenticate = (header: string | undefined) => Promise<Caller>;

export async function authenticator(tokens: Tokens, jwt?: JwtOptions): Promise<Authenticate> {
  const verifyJwt = jwt && (await (await import('./jwt.js')).jwtVerifier(jwt));
  return async (header) => {
    const token = /^bearer +(\S+) *$/i.exec(header ?? '')?.[1];
    if (!token) throw new HttpError(401, 'unauthorized', 'the request has no "Authorization: Bearer TOKEN" header');
    const caller = verifyJwt && token.includes('.') ? await verifyJwt(token) : tokens.verify(token);
    if (!caller) throw new HttpError(401, 'unauthorized', 'the token is unknown or was revoked');
    return caller;
  };
}
