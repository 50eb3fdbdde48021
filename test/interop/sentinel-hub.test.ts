// The scenarios are in Python, around the unmodified client. One process runs them all, as the client is slow to load.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { python } from '../support/python.js';
import { sample } from '../support/server.js';
import { hasShared, shared } from '../support/shared.js';

const FOLDER = fileURLToPath(new URL('sentinel-hub', import.meta.url));

const scenarios = readdirSync(FOLDER)
  .filter((file) => /^test_.*\.py$/.test(file))
  .flatMap((file) =>
    [...readFileSync(join(FOLDER, file), 'utf8').matchAll(/^def test_(\w+)/gm)].map(([, name]) => name),
  );

describe.skipIf(!hasShared)('the sentinelhub client', () => {
  const scratch = scratchFolder(afterAll);
  let outcomes;
  beforeAll(async () => {
    const args = ['-B', join(FOLDER, 'run.py'), process.execPath, CLI, sample('stack.json'), shared('data'), scratch];
    await promisify(execFile)(python(), args, { cwd: scratch, maxBuffer: 2 ** 26 });
    outcomes = JSON.parse(readFileSync(join(scratch, 'outcomes.json'), 'utf8'));
  }, 900_000);

  test.each(scenarios)('%s', (name) => expect(outcomes[name], outcomes[name]).toBe('passed'));
});
