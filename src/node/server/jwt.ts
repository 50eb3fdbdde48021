import {
  createLocalJWKSet,
  createRemoteJWKSet,
  errors,
  jwtVerify,
  type JSONWebKeySet,
  type JWTVerifyGetKey,
} from 'jose';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { isUrl, readWhole } from '../../raster/sources/open.js';
import { HttpError, unavailable } from './http-error.js';
import type { JwtOptions } from './options.js';
import { isMailAddress, type Caller } from './tokens.js';

const CLOCK_TOLERANCE_SECONDS = 30;

async function loadKeys(location: string): Promise<JWTVerifyGetKey> {
  if (!isUrl(location)) {
    const { name, bytes } = await readWhole(location, 2 ** 20);
    try {
      return createLocalJWKSet(JSON.parse(new TextDecoder().decode(bytes)) as JSONWebKeySet);
    } catch (cause) {
      throw new PlotproofError('invalid_file', `${name}: is not a JSON Web Key Set`, { cause });
    }
  }
  const remote = createRemoteJWKSet(new URL(location));
  return (header, token) =>
    remote(header, token).catch((error: unknown) => {
      const faults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (faults.some((fault) => error instanceof fault)) throw error;
      throw unavailable('unreachable', `the keys that check tokens cannot be fetched (${messageOf(error)})`);
    });
}

/** Checks JWTs against a key set. The user is the `sub` claim. */
export async function jwtVerifier({ jwks, issuer, audience }: JwtOptions): Promise<(jwt: string) => Promise<Caller>> {
  const keys = await loadKeys(jwks);
  const rules = { issuer, audience, requiredClaims: ['sub', 'exp'], clockTolerance: CLOCK_TOLERANCE_SECONDS };
  return async (jwt) => {
    try {
      const { sub, email, email_verified: verified } = (await jwtVerify(jwt, keys, rules)).payload;
      if (typeof sub !== 'string' || sub === '') throw new Error('its "sub" claim is not a name');
      return { user: sub, email: isMailAddress(email) && verified === true ? email : undefined };
    } catch (error) {
      if (error instanceof HttpError) throw error;
      throw new HttpError(401, 'unauthorized', `the token is not accepted: ${messageOf(error)}`);
    }
  };
}
