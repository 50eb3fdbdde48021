import { client, until } from './server.js';

export const STATISTICS = '/api/v1/statistics/batch';
export const RASTERS = '/api/v2/batch/process';
export const COLLECTIONS = '/api/v1/byoc/collections';

export const place = (url, more) => ({ s3: { url: `s3://${url}`, ...more } });

/** Calls Sentinel Hub's routes as one user. */
export function hubClient(server, token) {
  const { send } = client(server, token);
  const call = (method, path, body, headers) => send(method, path, { body: body && JSON.stringify(body), headers });
  const ok = async (...request) => {
    const reply = await call(...request);
    if (reply.status >= 300) throw new Error(`${reply.status}: ${JSON.stringify(reply.body)}`);
    return reply.body;
  };

  /** A collection with a tile for each path. Gives its type. */
  async function collection(s3Bucket, ...paths) {
    const { id } = (await ok('POST', COLLECTIONS, { name: s3Bucket, s3Bucket })).data;
    for (const path of paths) {
      const { data } = await ok('POST', `${COLLECTIONS}/${id}/tiles`, { path, sensingTime: '2024-03-01T10:00:00Z' });
      if (data.status !== 'INGESTED') throw new Error(data.additionalData.failedIngestionCause);
    }
    return `byoc-${id}`;
  }

  async function batch(base, body) {
    const { id } = await ok('POST', base, body);
    const get = () => ok('GET', `${base}/${id}`);
    const act = (action) => call('POST', `${base}/${id}/${action}`);
    const when = (holds, seconds) => until(async () => [await get()].find(holds), seconds);
    const rests = () => when(({ status }) => !['ANALYSING', 'PROCESSING'].includes(status));
    const run = async () => (await ok('POST', `${base}/${id}/start`), rests());
    return { id, get, act, when, rests, run };
  }

  return { send, call, ok, collection, batch };
}

/** The body of a batch of statistics for March 2024, at 10 m. */
export const statisticsBatch = (type, evalscript, features, output) => ({
  input: { features, data: [{ type }] },
  aggregation: {
    timeRange: { from: '2024-03-01T00:00:00Z', to: '2024-04-01T00:00:00Z' },
    aggregationInterval: { of: 'P1M' },
    ...{ resx: 10, resy: 10, evalscript },
  },
  output,
});
