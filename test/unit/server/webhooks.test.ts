import { createHmac } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { verifyWebhook } from '../../../src/node/index.js';
import { UrlGuard } from '../../../src/node/server/guard/urls.js';
import { withoutSecrets } from '../../../src/node/server/log.js';
import { canonicalJson } from '../../../src/node/webhooks/canonical-json.js';
import { Outbox } from '../../../src/node/webhooks/outbox.js';
import { Webhooks } from '../../../src/node/webhooks/webhooks.js';
import { receiver, until } from '../../support/server.js';
import { testServices } from './services.js';

const hmac = (secret, text) => createHmac('sha256', secret).update(text).digest('hex');

it('writes JSON with sorted keys, no spaces and only ASCII', () => {
  expect(canonicalJson({ b: { z: 1, a: null }, a: 'ô 🌳"\n\x7f', B: true })).toBe(
    String.raw`{"B":true,"a":"\u00f4 \ud83c\udf33\"\n\u007f","b":{"a":null,"z":1}}`,
  );
});

it('keeps passwords, queries and tokens out of a logged message', () => {
  const message = `at smtp://me:word@mail.localhost/?key=1 with pp_${'a'.repeat(43)}`;
  expect(withoutSecrets(message)).toBe('at smtp://mail.localhost/ with [token]');
});

describe('verifyWebhook', () => {
  const signed = (age = 0, body = '{"a":1}') => {
    const time = Math.floor(Date.now() / 1000) - age;
    return { body, secret: 'secret', signature: `t=${time}, v1=${hmac('secret', `${time}.${body}`)}` };
  };

  it('accepts text and bytes inside the window', () => {
    expect(verifyWebhook(signed(290))).toBe(true);
    expect(verifyWebhook({ ...signed(), body: Buffer.from('{"a":1}') })).toBe(true);
    expect(verifyWebhook({ ...signed(900), tolerance: 1000 })).toBe(true);
  });

  it.each([
    ['a replay', () => signed(310)],
    ['a time to come', () => signed(-310)],
    ['a tolerance that is no number', () => ({ ...signed(310), tolerance: NaN })],
    ['a changed body', () => ({ ...signed(), body: '{"a": 1}' })],
    ['another secret', () => ({ ...signed(), secret: 'other' })],
    [
      'a changed time',
      () => ({ ...signed(), signature: signed(0).signature.slice(0, 13) + signed(9).signature.slice(13) }),
    ],
    ['a short signature', () => ({ ...signed(), signature: signed().signature.slice(0, -2) })],
    ['no signature', () => ({ ...signed(), signature: undefined })],
  ])('refuses %s', (_, options) => expect(verifyWebhook(options())).toBe(false));

  it('names the mistakes of a parsed body and an empty secret', () => {
    expect(() => verifyWebhook({ ...signed(), body: { a: 1 } })).toThrow('not parsed JSON');
    expect(() => verifyWebhook({ ...signed(), secret: '' })).toThrow('secret is empty');
  });
});

describe('the outbox', () => {
  async function setUp(answer?) {
    const services = await testServices();
    const target = await receiver(answer);
    onTestFinished(target.close);
    const open = (policy = { allowPrivateUrls: true }) => {
      const [guard, outbox] = [new UrlGuard(policy), new Outbox(services)];
      onTestFinished(() => Promise.all([outbox.close(), guard.close()]).then());
      return { outbox, webhooks: new Webhooks({ ...services, guard, outbox }) };
    };
    const first = open();
    const secret = await first.webhooks.register('a', target.url);
    const job = await services.jobs.create({ id: 'j', user: 'a', kind: 'none', params: {} });
    const row = () => services.database.get('SELECT * FROM outbox');
    return { ...services, ...first, target, open, secret, job, row };
  }

  it('tries again after 10, 30 and 60 s with the same body, across restarts, and then gives up', async () => {
    const { target, open, secret, job, row, database, ...first } = await setUp((_, response) =>
      response.writeHead(500).end(),
    );
    first.webhooks.announce('a', job, 'test_event', { name: 'Côte' });
    let { outbox } = first;
    for (const [tries, seconds] of [10, 30, 60].entries()) {
      await until(() => row().attempts === tries + 1);
      const wait = row().due_at - target.received[tries].at;
      expect(wait).toBeGreaterThanOrEqual(seconds * 1000);
      expect(row().due_at).toBeLessThanOrEqual(Date.now() + seconds * 1000);
      await outbox.close();
      database.run('UPDATE outbox SET due_at = 0');
      ({ outbox } = open());
      outbox.deliverIn(0);
    }
    await until(() => row().status === 'failed');
    expect(outbox.deliveriesOf(job)).toMatchObject([{ attempts: 4, error: 'the receiver answered 500, not 200' }]);
    expect(target.received.map(({ body }) => String(body))).toEqual(Array(4).fill(row().body));
    for (const { body, headers } of target.received) {
      expect(verifyWebhook({ body, secret, signature: headers['x-epoch-webhook-signature'] })).toBe(true);
    }
  });

  it('signs an ASCII event so that a receiver which parses it and writes it again agrees', async () => {
    const { target, webhooks, secret, job } = await setUp();
    webhooks.announce('a', job, 'test_event', { z: 'a "b" </c>\t', total: 12, urls: { b: 'x', a: null } });
    const { event, headers } = await until(() => target.received[0]);
    const [, time, signature] = /^t=(\d+), v1=(\w+)$/.exec(headers['x-epoch-webhook-signature']);
    expect(signature).toBe(hmac(secret, `${time}.${JSON.stringify(event)}`));
    expect(headers).toMatchObject({ 'user-agent': 'Epoch-Webhooks/1.0', 'x-epoch-webhook-type': 'test_event' });
    expect(event.id).toMatch(/^[\da-f]{32}$/);
    expect(event.created_at).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}$/);
  });

  it('guards each delivery, and not only the registration', async () => {
    const { target, open, outbox, job, row } = await setUp();
    await outbox.close();
    open({ allowPrivateUrls: false }).webhooks.announce('a', job, 'test_event', {});
    expect(await until(() => row().error)).toContain('must be HTTPS');
    expect(target.connections).toBe(0);
  });
});
