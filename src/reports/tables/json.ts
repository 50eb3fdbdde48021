import { GEOMETRY_JSON } from '../../plots/batch/lazy-geometry.js';
import { runOf, type Row, type WriteOptions } from './writer.js';

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}

/** Like `JSON.stringify`, but a 64-bit integer, as some formats hold, becomes text. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // Only now, because a replacer makes every row several times slower.
    return JSON.stringify(value, bigintAsText);
  }
}

export function geometryJson(feature: Row & { [GEOMETRY_JSON]?: () => string }): string {
  return feature[GEOMETRY_JSON]?.() ?? JSON.stringify(feature.geometry ?? null);
}

export function featureJson(feature: Row): string {
  const id = feature.id === undefined ? '' : `"id":${toJson(feature.id)},`;
  return `{"type":"Feature",${id}"properties":${toJson(feature.properties ?? null)},"geometry":${geometryJson(feature)}}`;
}

export async function* writeNdjson(chunks: AsyncIterable<readonly Row[]>): AsyncGenerator<string> {
  for await (const chunk of chunks) yield `${chunk.map(featureJson).join('\n')}\n`;
}

export async function* writeGeoJson(
  chunks: AsyncIterable<readonly Row[]>,
  options: WriteOptions,
): AsyncGenerator<string> {
  yield '{"type":"FeatureCollection","features":[';
  let separator = '\n';
  for await (const chunk of chunks) {
    yield separator + chunk.map(featureJson).join(',\n');
    separator = ',\n';
  }
  const run = runOf(options);
  yield run ? `\n],"run":${toJson(run)}}\n` : '\n]}\n';
}
