import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import type { RunOptions } from '../../core/run.js';
import { JsonSplitter } from '../../plots/formats/json-splitter.js';
import { textChunks } from '../../plots/text/decode.js';
import { isObject } from '../../plots/text/fold.js';
import type { CheckFeature, CheckRun } from '../../screening/result.js';

export function isCheckFeature(value: unknown): value is CheckFeature {
  if (!isObject(value) || !isObject(value.properties)) return false;
  const { plotid, reason, unread_layers: unread, layers, deforestation_alert: alert } = value.properties;
  return (
    typeof plotid === 'string' &&
    typeof reason === 'string' &&
    Array.isArray(unread) &&
    isObject(layers) &&
    alert !== undefined
  );
}

/** Reads back what `check` wrote as GeoJSON, or a feature a line. Only the first has the run. */
export async function readSavedResults(
  source: ByteSource,
  options: RunOptions,
): Promise<{ features: CheckFeature[]; run?: CheckRun }> {
  const fault = (cause: string): PlotproofError =>
    new PlotproofError('invalid_file', `${source.name}: is not GeoJSON that "plotproof check" wrote (${cause})`);
  const parse = (text: string): Record<string, unknown> => {
    try {
      return JSON.parse(text) as Record<string, unknown>;
    } catch (error) {
      throw fault(messageOf(error).slice(0, 100));
    }
  };
  const splitter = new JsonSplitter(source.name);
  const features: CheckFeature[] = [];
  let run: unknown;
  for await (const chunk of textChunks(source, options)) {
    for (const { kind, text } of splitter.push(chunk)) {
      if (kind !== 'item') {
        run ??= parse(kind === 'head' ? text : `{"features":[${text}`).run;
        continue;
      }
      const feature = parse(text);
      if (!isCheckFeature(feature)) throw fault(`feature ${features.length + 1} has no result`);
      features.push(feature);
    }
  }
  splitter.end();
  return { features, run: isObject(run) && isObject(run.stack) ? (run as unknown as CheckRun) : undefined };
}
