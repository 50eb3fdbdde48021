import { describe, expect, onTestFinished, test } from 'vitest';
import { normalize, validate } from '../../../src/plots/public.js';
import { readPlots } from '../../../src/plots/read.js';
import { serveFolder } from '../../support/file-server.js';
import { feature, point } from '../../support/plot-shapes.js';

const rows = (...addresses) => addresses.map((address) => feature(null, { address }));
const featuresOf = async (input, options = {}) => (await normalize(input, options)).normalized_geojson.features;

describe('the gazetteer', () => {
  test.each([
    [{ address: "BP 12, Soubré, Côte d'Ivoire" }, 'town', -6.6, 5.8],
    [{ address: '12 Market Road Kumasi Ghana' }, 'town', -1.6, 6.7],
    [{ address: 'Jl. Contoh 5, Kota Pekanbaru 28111, Riau', country: 'ID' }, 'town', 101.4, 0.5],
    [{ town: 'BUON MA THUOT', country: 'Việt Nam' }, 'town', 108, 12.7],
    [{ town: 'Rio Branco', region: 'Acre', country: 'Brasil' }, 'town', -67.8, -10],
    [{ town: 'Yamoussoukro' }, 'town', -5.3, 6.8],
    [{ address: 'Unlisted Hamlet, Ashanti Region, Ghana' }, 'region', -1.5, 6.7],
  ])('%o', async (properties, precision, x, y) => {
    const [plot] = await featuresOf([feature(null, properties)]);
    expect(plot.properties.geocoded).toBe(precision);
    expect(Math.hypot(plot.geometry.coordinates[0] - x, plot.geometry.coordinates[1] - y)).toBeLessThan(0.25);
  });

  test.each([
    ['San José', 'add the country'],
    ['Springfield, United States', 'add the region'],
    ['4 Rue de Paris, France', 'no town'],
    ['Ghana', 'no town'],
  ])('"%s" is not guessed at', async (address, note) => {
    const [{ geometry, properties }] = await featuresOf(rows(address));
    expect(geometry).toBeNull();
    expect(properties).toMatchObject({ error: { code: 'missing_geometry' }, notes: [expect.stringContaining(note)] });
  });

  test('only rows without a location are looked up, and only if wanted', async () => {
    const input = [feature(point(), { address: 'Kumasi, Ghana' }), ...rows('Kumasi, Ghana', 'Qqq, Ghana')];
    const { normalized_geojson: collection, metadata } = await normalize(input);
    expect(collection.features[0].geometry).toEqual(point());
    expect(metadata.geocoding_status).toBe('partial (1 of 2 rows)');
    expect((await featuresOf(input, { geocoder: false }))[1].geometry).toBeNull();
  });
});

test('a geocoded point is never the geolocation of a plot', async () => {
  const table = new File(['name,address\nSynthetic mill,"Kumasi, Ghana"\n'], 'list.csv');
  const asPlot = await validate(table, { locationType: 'plot' });
  expect(asPlot.features[0].properties).toMatchObject({ valid: false, area: null, issues: [{ code: 'geocoded' }] });
  const asMill = await validate(table, { locationType: 'facility' });
  expect(asMill.features[0].properties).toMatchObject({ valid: true, issues: [{ code: 'geocoded' }] });
  for (const output of [asPlot, asMill]) {
    const { value: plots } = await readPlots(new File([JSON.stringify(output)], 'out.geojson')).next();
    expect(plots[0].error.code).toBe('geocoded');
    expect((await validate(output, { locationType: 'plot' })).features[0].properties.valid).toBe(false);
  }
});

describe('a service', () => {
  const MATCH = [{ lon: '-1.612345', lat: '6.712345', place_rank: 26, display_name: 'Synthetic Street' }];

  async function mock(answer) {
    const calls = [];
    const server = await serveFolder('.', {
      intercept(request, response) {
        const url = new URL(request.url, 'http://localhost');
        calls.push({ url, time: performance.now(), agent: request.headers['user-agent'] });
        const [status, body] = answer(url.searchParams.get('q'), calls.length);
        response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body));
        return true;
      },
    });
    onTestFinished(server.close);
    return { calls, geocoder: { url: `${server.url}/osm/`, requestsPerSecond: 20, email: 'ops@example.org' } };
  }

  test('is asked for each address once, as text, and its precision is kept', async () => {
    const { calls, geocoder } = await mock((query) => [200, query.startsWith('Kumasi') ? [] : MATCH]);
    const plots = await featuresOf(rows('A & B #1?limit=9', 'A & B #1?limit=9', 'Kumasi'), {
      geocoder,
      country: 'Ghana',
    });
    expect(plots.map(({ properties }) => properties.geocoded)).toEqual(['street', 'street', 'town']);
    expect(plots[0].geometry).toEqual(point([-1.612345, 6.712345]));
    expect(calls).toHaveLength(2);
    expect(calls[0].url.pathname).toBe('/osm/search');
    expect(calls[0].agent).toMatch(/^plotproof\//);
    expect(Object.fromEntries(calls[0].url.searchParams)).toEqual({
      q: 'A & B #1?limit=9',
      format: 'jsonv2',
      limit: '1',
      countrycodes: 'gh',
      email: 'ops@example.org',
    });
  });

  test('is never called faster than its rate, even by two runs and their retries', async () => {
    const { calls, geocoder } = await mock((_, count) => (count === 2 ? [429, ''] : [200, MATCH]));
    const plots = await Promise.all(
      [rows('Aa', 'Bb', 'Cc'), rows('Dd', 'Ee')].map((input) => featuresOf(input, { geocoder })),
    );
    expect(plots.flat().map(({ properties }) => properties.geocoded)).toEqual(Array(5).fill('street'));
    expect(calls).toHaveLength(6);
    for (let i = 1; i < calls.length; i++) expect(calls[i].time - calls[i - 1].time).toBeGreaterThan(48);
  });

  test.each([
    [403, '', 'HTTP 403'],
    [200, '<html>', 'not a list of places'],
  ])('that answers %i %s is left alone, with a warning', async (status, body, cause) => {
    const { calls, geocoder } = await mock(() => [status, body]);
    const { metadata } = await normalize(rows('Kumasi, Ghana', 'Accra, Ghana'), { geocoder });
    expect(calls).toHaveLength(1);
    expect(metadata).toMatchObject({
      geocoding_status: 'completed (2 rows)',
      warnings: [expect.stringContaining(cause)],
    });
  });
});
