import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { CLI, ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { box, plots } from '../support/shapes.js';

const folder = scratchFolder(afterAll);
const [PLOTS, STACK, FOREST] = ['plots.geojson', 'stack.json', 'forest-2020.tif'].map(
  (name) => `generated/sample/${name}`,
);
const given = JSON.parse(readFileSync(PLOTS, 'utf8')).features;

test('check prints one feature for each plot, in order, and the sample holds each class', async () => {
  const { code, stdout, stderr } = await plotproof(['check', PLOTS, '--layers', STACK]);
  const features = ndjson(stdout);
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('synthetic') });
  expect(features.map(({ geometry, properties }) => [properties.plotid, geometry])).toEqual(
    given.map(({ geometry, properties }) => [properties.plotid, geometry]),
  );
  const alerts = new Set(features.map(({ properties }) => properties.deforestation_alert));
  expect(alerts).toEqual(new Set(['critical', 'non-critical', 'no deforestation', null]));
});

test.each(['geojson', 'fgb', 'ndjson'])('results written as %s can be measured again', async (extension) => {
  const out = join(folder, `zonal.${extension}`);
  expect((await plotproof(['zonal', PLOTS, FOREST, '--stats', 'area', '--out', out])).code).toBe(0);
  const again = ndjson((await plotproof(['zonal', out, FOREST, '--stats', 'count'])).stdout);
  expect(again.map(({ properties }) => properties.plotid)).toEqual(given.map(({ properties }) => properties.plotid));
});

test('a plot that cannot be measured has its row in the CSV, and the exit code is 3', async () => {
  const [input, out] = [join(folder, 'bad.geojson'), join(folder, 'bad.csv')];
  writeFileSync(input, JSON.stringify(plots(null, box(0, 0, 1, 1))));
  expect(await plotproof(['zonal', input, FOREST, '--stats', 'count', '--out', out])).toMatchObject({
    code: 3,
    stderr: /1 of 2 plots/,
  });
  expect(readFileSync(out, 'utf8').split('\r\n').slice(0, 3)).toEqual([
    'plotid,count,error.code,error.message',
    '1,,missing_geometry,The plot has no geometry.',
    '2,0,,',
  ]);
});

test.each([
  [['zonal', PLOTS, STACK], /stack\.json: not a GeoTIFF/],
  [['zonal', 'nothing.geojson', FOREST], /nothing\.geojson: no such file/],
  [['check', PLOTS, '--layers', PLOTS], /plots\.geojson has the unknown key "type"/],
  [['check', PLOTS, '--layers', STACK, '--workers', 'many'], /--workers.*Expected a number/],
])('%j is refused with its cause', async (args, cause) => {
  const out = join(folder, 'refused.csv');
  const { code, stderr } = await plotproof([...args, '--out', out]);
  expect({ code, stderr, wrote: existsSync(out) }).toEqual({
    code: 2,
    stderr: expect.stringMatching(cause),
    wrote: false,
  });
  expect(stderr).not.toContain('    at ');
});

const hasScript = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0;
test.skipIf(!hasScript)('a terminal gets a progress bar, a table and the count of each result', () => {
  const { stdout } = spawnSync('script', ['-qec', `node ${CLI} check ${PLOTS} --layers ${STACK}`, '/dev/null'], {
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/░+ +0% measuring/);
  expect(stdout).toMatch(/plotid +deforestation_alert[^]*SYN-001 +no deforestation/);
  const critical = stdout.match(/SYN-\d+ +critical /g).length;
  expect(stdout).toMatch(
    new RegExp(`${critical} critical, \\d+ non-critical, \\d+ not assessed, \\d+ no deforestation\\s*$`),
  );
});

test.skipIf(!hasScript)('the count on a terminal clears no plot under a layer that could not be read', () => {
  const stack = join(folder, 'unread.json');
  const layers = [
    { id: 'forest', role: 'forest', source: resolve(FOREST) },
    { id: 'loss', role: 'loss', source: 'absent.tif', covers: ['2021-01-01', '2025-12-31'] },
  ];
  writeFileSync(stack, JSON.stringify({ layers }));
  const { stdout } = spawnSync('script', ['-qec', `node ${CLI} check ${PLOTS} --layers ${stack}`, '/dev/null'], {
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/SYN-\d+ +no deforestation/);
  expect(stdout).toContain(`${given.length} not assessed, 0 no deforestation`);
});
