// A data folder as the first release wrote it. Every later version must open it, serve it and finish its work.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { verifyWebhook } from '../../src/node/index.js';
import { ndjson, scratchFolder } from '../support/cli.js';
import { client, receiver, startCommand, until } from '../support/server.js';

const FIXTURE = 'test/fixtures/formats/server-1';

it('opens the first data folder, with its token, results, webhook and unfinished job', async () => {
  const { token, secret, done, sheds, interrupted, replies } = JSON.parse(
    readFileSync(join(FIXTURE, 'expected.json'), 'utf8'),
  );
  const cwd = scratchFolder(onTestFinished);
  cpSync(FIXTURE, cwd, { recursive: true });
  const hook = await receiver();
  onTestFinished(hook.close);
  // As if the server had stopped just now, and the webhook were this test's.
  const database = new Sqlite(join(cwd, 'data/plotproof.sqlite'));
  database.prepare('UPDATE jobs SET updated_at = ?').run(Date.now());
  database.prepare('UPDATE webhooks SET url = ?').run(hook.url);
  database.exec('UPDATE outbox SET due_at = 0');
  const before = database.prepare('SELECT status, done, total FROM jobs WHERE id = ?').get(interrupted);
  database.close();
  expect([before.status, before.done > 0 && before.done < before.total]).toEqual(['running', true]);

  const flags = ['--port', '0', '--data', 'data', '--layers', 'stack.json', '--workers', '1', '--allow-private-urls'];
  const server = await startCommand(['serve', ...flags], { cwd });
  onTestFinished(() => server.stop().then());
  const api = client(server, token);
  for (const [path, expected] of Object.entries(replies)) {
    const { body } = await api.get(path);
    expect(Array.isArray(expected) ? ndjson(body) : body, path).toMatchObject(expected);
  }

  expect(await api.ended(interrupted)).toMatchObject({ status: 'COMPLETED', total: 9, done: 9, failed: 1 });
  const alerts = async (filename) =>
    (await api.rows('/fetch_plots', { filename })).map(({ properties }) => [
      properties.plotid,
      properties.deforestation_alert,
    ]);
  expect(await alerts(interrupted)).toEqual(await alerts(done));
  await until(() => hook.received.length === 3);
  expect(hook.received.map(({ event }) => event.data.tracking_id).sort()).toEqual([done, sheds, interrupted].sort());
  for (const { body, headers } of hook.received) {
    expect(verifyWebhook({ body, secret, signature: headers['x-epoch-webhook-signature'] })).toBe(true);
  }
  expect((await api.get('/export_eudr_dds', { filename: done })).headers.get('x-plots-included')).toBe('2');
});
