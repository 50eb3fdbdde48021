import { unescape } from 'node:querystring';
import { accessTokenFor, LIFETIME_SECONDS } from './access-tokens.js';
import { bodyBytes, openRoute, type OpenCall } from './route.js';

const PATHS = ['/oauth/token', '/auth/realms/main/protocol/openid-connect/token'];

/** OAuth libraries expect this body, and not Sentinel Hub's usual one. */
function refusal(status: number, error: string, description: string): Response {
  return Response.json({ error, error_description: description }, { status });
}

async function grant(call: OpenCall): Promise<Response> {
  const { hub, context } = call;
  const form = new URLSearchParams(String(await bodyBytes(call)));
  if (form.get('grant_type') !== 'client_credentials') {
    return refusal(400, 'unsupported_grant_type', 'send a form with grant_type=client_credentials');
  }
  const basic = /^basic +(\S+)/i.exec(context.req.header('authorization') ?? '')?.[1];
  const [id, secret] = basic
    ? String(Buffer.from(basic, 'base64'))
        .split(':')
        .map((part) => unescape(part))
    : [form.get('client_id'), form.get('client_secret')];
  const caller = hub.tokens.verify(secret ?? '');
  if (!caller || caller.user !== id) {
    return refusal(
      401,
      'invalid_client',
      'the client id is a user, and the secret is a token from "plotproof token create"',
    );
  }
  context.set('caller', caller);
  const token = { access_token: accessTokenFor(hub, caller), token_type: 'Bearer', expires_in: LIFETIME_SECONDS };
  return Response.json(token, { headers: { 'cache-control': 'no-store' } });
}

export const OAUTH_ROUTES = PATHS.map((path) =>
  openRoute('post', path, 'An access token for client credentials', grant),
);
