import { z } from 'zod';
import { HttpError, unavailable } from '../http-error.js';
import { route } from './route.js';

const noWebhook = (): HttpError => new HttpError(404, 'not_found', 'you have no webhook; register one first');

export const WEBHOOK_ROUTES = [
  route({
    method: 'post',
    path: '/webhooks/register',
    summary: 'Set your one webhook and get its secret',
    parameters: z.object({ url: z.string().max(2048).describe('An HTTPS URL at a public address.') }),
    async handle({ api, caller, parameters: { url } }) {
      return { url, client_secret: await api.webhooks.register(caller.user, url) };
    },
  }),
  route({
    method: 'delete',
    path: '/webhooks/remove',
    summary: 'Remove your webhook',
    parameters: z.object({}),
    handle({ api, caller }) {
      if (!api.webhooks.remove(caller.user)) throw noWebhook();
      return { message: 'Webhook removed' };
    },
  }),
  route({
    method: 'post',
    path: '/webhooks/test',
    summary: 'Send a test event to your webhook',
    parameters: z.object({}),
    async handle({ api, caller }) {
      const message = api.webhooks.announce(caller.user, null, 'test_event', { message: 'This is a test.' });
      if (!message) throw noWebhook();
      const cause = await api.outbox.attempt(message);
      if (cause !== null)
        throw unavailable('unreachable', `the event was not delivered, and will be retried: ${cause}`);
      return { message: 'Webhook sent successfully' };
    },
  }),
];
