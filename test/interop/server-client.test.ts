import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { python } from '../support/python.js';
import { createToken, sample, serveArguments, startCommand, withFieldsOf } from '../support/server.js';

it('serves a Python client from upload to fetch, with signatures that it accepts', { timeout: 600_000 }, async () => {
  const data = scratchFolder(onTestFinished);
  const token = await createToken(data, 'trader');
  const server = await startCommand(serveArguments(data, '--allow-private-urls'));
  onTestFinished(() => server.stop().then());
  const script = ['test/interop/server-client.py', server.url, token, sample('')];
  const seen = JSON.parse((await promisify(execFile)(python(), script, { maxBuffer: 2 ** 26 })).stdout);

  expect([seen.tested, seen.removed]).toEqual([
    { message: 'Webhook sent successfully' },
    { message: 'Webhook removed' },
  ]);
  expect(seen.test_event.type).toBe('test_event');
  expect(seen.plots).toMatchObject({
    accepted: { status: 'PROCESSING', custom_fields: { clientid: 'K7' } },
    progress: { status: 'COMPLETED', percent_done: 100, total: 135, failed: 0 },
    event: {
      type: 'batch_zonal_stats_complete',
      data: { collection_name: "Côte d'Ivoire", description: 'Récolte "2025" 🌳 \u2028 </b>\t\\' },
    },
  });
  const expected = ndjson(
    (await plotproof(['check', sample('plots.geojson'), '--layers', sample('stack.json')])).stdout,
  );
  expect(withFieldsOf(expected, seen.checked)).toEqual(expected);
  expect(seen.emissions.filter(({ properties }) => properties.luc_tco2e > 0).length).toBeGreaterThan(10);
  expect(seen.heights.filter(({ mean }) => mean > 0)).toHaveLength(5);
  expect(seen.aggregate.properties).toMatchObject({ aggregate_plot_count: 135, monitoring_start: '2017-01-01' });
  expect(seen.one).toMatchObject([{ properties: { plotid: 'SYN-012' } }]);
  expect(seen.pack).toContain('audit-trail.pdf');

  expect(seen.sheds.accepted.facility_ids).toEqual(['station-a', 'station-b', 'station-c']);
  expect(seen.shed_ids).toEqual(expect.arrayContaining(['station-a/2min', 'station-a/4min']));
  expect(seen.bundled.progress).toMatchObject({ status: 'COMPLETED', total: 3 });
  expect(seen.normalized.metadata).toMatchObject({ detected_type: 'facility', original_filename: 'usines é.csv' });
  expect(seen.normalized.normalized_geojson.features).toMatchObject([
    { properties: { plotid: '01', supplier_name: 'Société A' } },
  ]);
  const { water_access: water, road_access: road } = seen.validated.features[0].properties.facility_checks;
  expect([water.status === 'not checked', road.status]).toEqual([false, 'not checked']);
});
