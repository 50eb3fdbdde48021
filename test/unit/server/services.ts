import { onTestFinished } from 'vitest';
import { Jobs } from '../../../src/node/jobs/jobs.js';
import { openDatabase } from '../../../src/node/server/database.js';
import { createLog } from '../../../src/node/server/log.js';
import { Metrics } from '../../../src/node/server/metrics.js';
import { settle } from '../../../src/node/server/options.js';
import { scratchFolder } from '../../support/cli.js';

/** The server's basic services on a new data folder, for the length of a test. */
export async function testServices(options = {}) {
  const settings = settle({ data: scratchFolder(onTestFinished), ...options });
  const database = await openDatabase(settings.data);
  onTestFinished(() => database.close());
  const entries = [];
  const log = createLog((entry) => entries.push(entry));
  return { settings, database, log, entries, metrics: new Metrics(), jobs: new Jobs(database, settings) };
}
