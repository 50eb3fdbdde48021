import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { SAMPLE_SIZE } from '../identify.js';
import { inBatches, peek, unreadable, type Layer, type PlotRecord } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { decoderFor, lineChunks, markedEncoding, textChunks } from '../text/decode.js';
import { isObject } from '../text/fold.js';
import { parseJson, tryJson } from '../text/json.js';
import { crsOf, featureRecord, listsFeatures, recordsOf } from './geojson-records.js';
import { JsonSplitter } from './json-splitter.js';

const TAIL_BYTES = 16_384;

const brokenFeature = (error: unknown): PlotRecord => ({
  error: unreadable(`The feature is not valid JSON (${messageOf(error).slice(0, 100)}).`),
});

/** A collection's `crs` may follow its features, but is needed before them. */
async function trailingCrs(source: ByteSource, options: ReadOptions): Promise<string | undefined> {
  const decode = await decoderFor(markedEncoding(await source.read(0, 256, options.signal)) ?? 'utf-8');
  const tail = decode(await source.read(Math.max(0, source.size - TAIL_BYTES), TAIL_BYTES, options.signal));
  const at = Math.max(tail.lastIndexOf('"crs"'), tail.lastIndexOf('"spatialReference"'));
  const members = at < 0 ? undefined : tryJson(`{${tail.slice(at)}`);
  return isObject(members) ? crsOf(members) : undefined;
}

function parseEnvelope(text: string, name: string): Record<string, unknown> {
  try {
    return parseJson(text) as Record<string, unknown>;
  } catch (cause) {
    throw new PlotproofError('invalid_file', `${name}: is not valid JSON (${messageOf(cause).slice(0, 100)})`, {
      cause,
    });
  }
}

function refuseOtherJson(value: unknown, name: string): void {
  if (!isObject(value)) return;
  if (value.type === 'Topology') throw new PlotproofError('unsupported', `${name}: is TopoJSON; save it as GeoJSON`);
  if (value.type === 'FeatureCollection') {
    throw new PlotproofError('invalid_file', `${name}: the GeoJSON FeatureCollection has no list of "features"`);
  }
}

async function* documentRecords(source: ByteSource, options: ReadOptions): AsyncGenerator<PlotRecord[]> {
  const splitter = new JsonSplitter(source.name);
  const lateCrs = await trailingCrs(source, options);
  let collections = 0;
  let inCollection = false;
  let crs: string | undefined;
  for await (const chunk of textChunks(source, options)) {
    const records: PlotRecord[] = [];
    for (const { kind, text } of splitter.push(chunk)) {
      if (kind === 'head') {
        crs = crsOf(parseEnvelope(text, source.name)) ?? (collections === 0 ? lateCrs : undefined);
        collections++;
        inCollection = true;
      } else if (kind === 'tail') {
        const members = tryJson(`{"features":[${text}`) ?? parseEnvelope(`{"inner":{"features":[${text}`, source.name);
        if (listsFeatures(members)) {
          const message = `${source.name}: the collection has a second list of "features"; join the two into one`;
          throw new PlotproofError('invalid_file', message);
        }
        if (options.crs === undefined && (crsOf(members as Record<string, unknown>) ?? crs) !== crs) {
          throw new PlotproofError('ambiguous', `${source.name}: a "crs" follows its features; give it with --crs`);
        }
        [inCollection, crs] = [false, undefined];
      } else {
        let value: unknown;
        try {
          value = parseJson(text);
        } catch (error) {
          records.push(brokenFeature(error));
          continue;
        }
        if (!inCollection) refuseOtherJson(value, source.name);
        records.push(featureRecord(value, crs));
      }
    }
    yield* inBatches(records);
  }
  splitter.end();
}

/** One text a line: a broken line then costs no other. */
async function* lineRecords(source: ByteSource, options: ReadOptions): AsyncGenerator<PlotRecord[]> {
  let row = 0;
  for await (const chunk of lineChunks(source, options)) {
    const records: PlotRecord[] = [];
    for (const line of chunk.slice(0, -1).split('\n')) {
      row++;
      const text = line.replace('\x1e', '').trim();
      if (text === '') continue;
      try {
        for (const record of recordsOf(parseJson(text.replace(/,$/, '')))) records.push(Object.assign(record, { row }));
      } catch (error) {
        if (error instanceof PlotproofError) throw error;
        records.push({ ...brokenFeature(error), row });
      }
    }
    yield* inBatches(records);
  }
}

function isLineDelimited(head: string): boolean {
  const lines = head
    .replaceAll('\x1e', '')
    .trim()
    .split(/\s*[\r\n]\s*/, 3);
  if (lines.length < 2 || lines[0].includes('"features"') || !lines[0].startsWith('{"')) return false;
  return lines[1].startsWith('{') && lines.slice(0, 2).some((line) => isObject(tryJson(line)));
}

/** Reads GeoJSON in all its forms, and JSON records with their location in ordinary members. */
export async function* readGeoJson(source: ByteSource, options: ReadOptions, head: string): AsyncGenerator<Layer> {
  const lines = isLineDelimited(head);
  const { head: sample, all } = await peek((lines ? lineRecords : documentRecords)(source, options), SAMPLE_SIZE);
  if (sample.length > 0 && sample.every((record) => record.error)) {
    throw new PlotproofError('invalid_file', `${source.name}: holds no GeoJSON features. ${sample[0].error?.message}`);
  }
  const isPlain =
    sample.length > 0 && !/"(Feature|features)"/.test(head) && !sample.some((record) => isObject(record.geometry));
  if (isPlain)
    yield await (await import('../tables/records.js')).recordTable({ name: source.name, format: 'json' }, all, options);
  else yield { name: source.name, format: lines ? 'geojsonseq' : 'geojson', records: all };
}
