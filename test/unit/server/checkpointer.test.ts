import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Checkpointer } from '../../../src/node/server/checkpointer.js';
import { testServices } from './services.js';

test('a nudge moves the log into the database, and closing waits for it', async () => {
  const { database } = await testServices();
  database.migrate('test', ['CREATE TABLE blobs (bytes BLOB)']);
  database.run('INSERT INTO blobs VALUES (zeroblob(2000000))');
  expect(statSync(database.path).size).toBeLessThan(1e6);
  const checkpointer = new Checkpointer(database.path);
  checkpointer.nudge();
  await checkpointer.close();
  expect(statSync(database.path).size).toBeGreaterThan(2e6);
});

test('a thread that cannot open the database stops nothing', async () => {
  const { database } = await testServices();
  const checkpointer = new Checkpointer(`${database.path}.missing`);
  checkpointer.nudge();
  await expect(checkpointer.close()).resolves.toBeUndefined();
});
