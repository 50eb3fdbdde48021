import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';

const folder = scratchFolder(afterAll);
const run = (command, ...args) => plotproof([...command.split(' '), ...args], { cwd: 'generated/sample' });
const propertiesIn = (text) => ndjson(text).map(({ properties }) => properties);

test('check runs the analyses, and aggregate sums what it wrote', async () => {
  const [payload, out] = [join(folder, 'farm.json'), join(folder, 'results.geojson')];
  const fertilisers = [{ type: 'urea', application_rate: { value: 100, unit: 'kg/ha' } }];
  writeFileSync(payload, `\ufeff${JSON.stringify({ cft_payload: { fertilisers } })}`, 'utf16le');
  const stats = '--stats eudr_deforestation,luc_emissions,biodiversity,water --discounting equal --non-biomass';
  expect(
    (await run(`check plots.geojson --layers stack.json ${stats}`, '--input-payload', payload, '--out', out)).code,
  ).toBe(0);
  const saved = JSON.parse(readFileSync(out, 'utf8'));
  expect(saved.run.options).toMatchObject({ discounting: 'equal', nonBiomass: true });

  const [total] = propertiesIn((await run('aggregate', out)).stdout);
  const sum = (name) => saved.features.reduce((all, { properties }) => all + properties[name], 0);
  expect(total.aggregate_plot_count).toBe(saved.features.length);
  for (const name of ['luc_tco2e', 'protected_area', 'uncertainty_sd'])
    expect(total[name] / sum(name)).toBeCloseTo(1, 9);
  expect(total.luc_tco2eyear / total.luc_tco2e).toBeCloseTo(0.05, 9);
  expect(total.urea_tco2eyear / total.aggregate_area).toBeCloseTo(0.073333, 5);
});

test('shed prints modelled plots, ranks the facilities, and exits 3 for one that failed', async () => {
  const [mills, sheds] = [join(folder, 'mills.csv'), join(folder, 'sheds.ndjson')];
  writeFileSync(mills, 'Facility ID;Latitude;Longitude\nnear;5,626197;-6,868202\nfar;5,8;-6,8\n');
  const { code, stdout, stderr } = await run(
    'shed --layers stack.json --commodity cacao --travel-times 5,10',
    mills,
    '--sheds',
    sheds,
  );
  expect(code).toBe(3);
  expect(stderr).toMatch(/far\/5min: The facility has no road within 2000 m/);
  const found = propertiesIn(readFileSync(sheds, 'utf8'));
  expect(found.map(({ shed_id: id, rank }) => `${id} ${rank}`)).toEqual([
    'near/5min 1',
    'near/10min 1',
    'far/5min null',
    'far/10min null',
  ]);
  expect(propertiesIn(stdout).map(({ modelled }) => modelled)).toEqual(
    Array(found[0].plot_count + found[1].plot_count).fill(true),
  );
});

test('shed refuses radii with travel times', async () => {
  const { code, stdout, stderr } = await run(
    'shed facilities.geojson --layers stack.json --radii 1000 --travel-times 5',
  );
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining('cannot be used together')]);
});

test('facilities and validate check places against the maps', async () => {
  const ranked = propertiesIn((await run('facilities facilities.geojson --layers stack.json')).stdout);
  expect(ranked.map(({ facility_checks: checks }) => checks.buildings.status)).toEqual(['passed', 'passed', 'failed']);
  const { stdout } = await run('validate plots.geojson --protected-areas protected-areas.geojson');
  expect(JSON.parse(stdout).properties.issue_counts.in_protected_area).toBeGreaterThan(0);
});
