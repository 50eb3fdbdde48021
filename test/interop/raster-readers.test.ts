// Rasters that GDAL writes, measured by Plotproof and by exactextract.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { zonal } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';
import { python } from '../support/python.js';

const folder = scratchFolder(afterAll);
const cases = JSON.parse(execFileSync(python(), ['test/interop/write-rasters.py', folder], { encoding: 'utf8' }));

test.each(cases.map((each) => [each.name, each]))('%s', async (_, { file, band, plot, expected }) => {
  const [{ properties }] = (await zonal(plot, join(folder, file), { band, stats: Object.keys(expected) })).features;
  expect(expected.count).toBeGreaterThan(100);
  for (const [name, value] of Object.entries(expected)) {
    expect(Math.abs(properties[name] - value), name).toBeLessThanOrEqual(2e-5 * (1 + Math.abs(value)));
  }
});
