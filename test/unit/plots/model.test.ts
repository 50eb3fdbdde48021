import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { places, read } from '../../support/plots.js';

/** A model on loopback that always gives the same answer, in the envelope of the API that was called. */
async function mockModel(provider: 'gemini' | 'openai', answer: unknown, status = 200) {
  const requests: { url; headers; body }[] = [];
  const server = createServer(async (request, response) => {
    requests.push({ url: request.url, headers: request.headers, body: await json(request) });
    const text = typeof answer === 'string' ? answer : `\`\`\`json\n${JSON.stringify(answer)}\n\`\`\``;
    const reply =
      provider === 'gemini'
        ? { candidates: [{ content: { parts: [{ text }] } }] }
        : { choices: [{ message: { content: text } }] };
    response.writeHead(status).end(JSON.stringify(status === 200 ? reply : { error: { message: text } }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as { port: number }).port}/v1`;
  return { requests, options: { languageModel: { provider, model: 'small', url, apiKey: 'test-key' } } };
}

const rows = Array.from({ length: 9 }, (_, at) => `Ama ${at},S-${at},32.1234${at},0.5123${at},nzuri`);
const TABLE = `mkulima,shamba,urefu,upana,maoni\n${rows.join('\n')}\n`;
const MAPPING = { supplier_name: 'mkulima', plotid: 'shamba', longitude: 'urefu', latitude: 'upana' };

describe('mapping columns', () => {
  it.each([
    ['gemini', '/v1/models/small:generateContent', { 'x-goog-api-key': 'test-key' }],
    ['openai', '/v1/chat/completions', { authorization: 'Bearer test-key' }],
  ] as const)('asks %s once, with five values of each column', async (provider, url, headers) => {
    const { requests, options } = await mockModel(provider, MAPPING);
    const { plots, mapping } = await read(TABLE, options);
    expect(plots[0]).toMatchObject({ plotid: 'S-0', geometry: { coordinates: [32.1234, 0.5123] } });
    expect(mapping.supplier_name).toEqual({ column: 'mkulima', confidence: 0.75, source: 'model' });
    expect(requests).toMatchObject([{ url, headers }]);
    expect(JSON.stringify(requests[0].body).match(/Ama \d/g)).toHaveLength(5);
  });

  it('sends nothing by default', async () => {
    const sent: string[] = [];
    await read(TABLE, { axisOrder: 'lon-lat', fetch: (url: string) => sent.push(url) });
    expect(sent).toEqual([]);
  });

  it('drops what the file does not bear out, and yields to the user', async () => {
    const { options } = await mockModel('openai', { ...MAPPING, country: 'nchi', area: 'maoni' });
    const { mapping, warnings } = await read(TABLE, { ...options, mapping: { supplier_name: 'maoni' } });
    expect([mapping.country, mapping.area, mapping.supplier_name.source]).toEqual([undefined, undefined, 'user']);
    expect(warnings).toEqual([
      expect.stringContaining('"maoni" for area'),
      expect.stringContaining('"nchi" for country'),
    ]);
  });

  it('cannot swap axes that the headers name', async () => {
    const { options } = await mockModel('openai', { latitude: 'lon', longitude: 'lat' });
    expect(await places('id,lat,lon\nA,6.1234,-1.5\n', options)).toEqual([['A', [-1.5, 6.1234]]]);
  });

  it.each([
    ['the key test-key is wrong', 401, /HTTP 401: the key \*\*\* is wrong; the columns were mapped without it/],
    ['I cannot help', 200, /did not answer with JSON/],
  ])('goes on without a model that says "%s"', async (answer, status, warning) => {
    const { options } = await mockModel('gemini', answer, status);
    const { plots, warnings } = await read('id,lat,lon\nA,6.1234,-1.5\n', options);
    expect([plots.length, warnings]).toEqual([1, [expect.stringMatching(warning)]]);
  });
});

describe('reading prose', () => {
  const LETTER =
    'Ama farms K7 by the river. It lies 6.123457 up from the equator\nand at -1.512341 across.\nKofi has K8 at 6.223457 and -1.612341 or so.\n';
  const AMA = { plotid: 'K7', supplier_name: 'Ama', latitude: '6.123457', longitude: '-1.512341' };
  const KOFI = { plotid: 'K8', latitude: '6.223457', longitude: '-1.612341' };

  it('keeps only what stands in the text', async () => {
    const { options } = await mockModel('gemini', { plots: [{ ...AMA, commodity: 'cocoa' }, KOFI] });
    const { plots, warnings } = await read(LETTER, options);
    expect(plots.map((plot) => [plot.plotid, plot.geometry.coordinates])).toEqual([
      ['K7', [-1.512341, 6.123457]],
      ['K8', [-1.612341, 6.223457]],
    ]);
    expect([plots[0].properties, warnings]).toEqual([{ supplier_name: 'Ama' }, [expect.stringContaining('"cocoa"')]]);
  });

  it.each(['1.612341', '-1.6123', '-1.612342'])('places no plot at %s', async (longitude) => {
    const { options } = await mockModel('openai', { plots: [AMA, { ...KOFI, longitude }] });
    expect((await read(LETTER, options)).plots.filter((plot) => plot.geometry).map((plot) => plot.plotid)).toEqual([
      'K7',
    ]);
  });

  it('reports coordinates that the model passed over', async () => {
    const { options } = await mockModel('openai', { plots: [AMA] });
    expect((await places(LETTER, options))[1][1]).toMatch(/^Row 3: The language model did not account/);
  });
});
