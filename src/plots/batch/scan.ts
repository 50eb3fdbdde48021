// The fast way in for large GeoJSON files: workers read the polygons straight into flat arrays.
import type { ByteSource } from '../../core/byte-source.js';
import { inOrder } from '../../core/collections.js';
import type { Engine } from '../../zonal/engine.js';
import { moving } from '../../zonal/job.js';
import { featureRecord } from '../formats/geojson-records.js';
import { PlotIdentifier, SAMPLE_SIZE } from '../identify.js';
import type { PlotRecord } from '../layer.js';
import { LIMITS } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { parseJson } from '../text/json.js';
import { toPlot } from '../to-plot.js';
import { cutGeoJson, isPlainEnding } from './cut-geojson.js';
import { ScannedPlot } from './lazy-geometry.js';
import type scan from './scan.job.js';
import type { Scanned } from './scan.job.js';
import { shapePlots, type Batch } from './shape.js';

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });
const LONGEST_RUN = 96 * 1024 * 1024;

/** Whether the options leave a file's coordinates and columns as they stand. */
export function canScan({ crs, axisOrder, encoding, languageModel, mapping }: ReadOptions): boolean {
  return [crs, encoding, languageModel, mapping].every((option) => option === undefined) && axisOrder !== 'lat-lon';
}

function recordsOf({ members, spans }: Scanned): PlotRecord[] | undefined {
  try {
    const features = parseJson(strictUtf8.decode(members)) as PlotRecord[];
    if (2 * features.length !== spans.length) return undefined;
    const records = features.map((feature, i) => (spans[2 * i + 1] > 0 ? feature : featureRecord(feature)));
    return records.some((record) => record.crs !== undefined) ? undefined : records;
  } catch {
    return undefined;
  }
}

/**
 * Yields the plots that the general reader would, and returns true; or stops at anything unusual and returns false,
 * which leaves the rest of the file to that reader.
 */
export async function* scanGeoJson(
  engine: Engine,
  source: ByteSource,
  options: ReadOptions,
): AsyncGenerator<Batch, boolean> {
  const cuts = await cutGeoJson(source, engine.signal).catch(() => undefined);
  if (!cuts) return false;
  const { offsets, isSequence } = cuts;

  async function* runs(): AsyncGenerator<[number, number]> {
    let from: number | undefined;
    for await (const to of offsets) {
      if (from !== undefined) yield [from, to];
      from = to;
    }
  }
  const read = async (from: number, to: number): Promise<Uint8Array> => {
    const bytes = await source.read(from, to - from, engine.signal);
    const own = source.fresh ? bytes : new Uint8Array(bytes);
    return moving(own, [own]);
  };
  const scans = inOrder(runs(), 2 * engine.workers + 1, async ([from, to]) => ({
    to,
    scanned: to - from > LONGEST_RUN ? null : await engine.run<typeof scan>('scan', () => read(from, to)),
  }));

  let identifier: PlotIdentifier | undefined;
  let position = 0;
  for await (const { to, scanned } of scans) {
    if (!scanned) return false;
    const { text, length, spans, shapes, areas, errors } = scanned;
    const endsCollection = !isSequence && to === source.size;
    if (endsCollection ? !isPlainEnding(text.subarray(length)) : length < text.length) return false;
    const records = recordsOf(scanned);
    if (!records || position + records.length > LIMITS.plots) return false;
    const isPlain = (i: number): boolean => spans[2 * i + 1] > 0;
    const allPlain = records.every((_, i) => isPlain(i));
    if ((isSequence && !allPlain) || (position === 0 && !isPlain(0))) return false;

    const own = (identifier ??= new PlotIdentifier(records.slice(0, SAMPLE_SIZE), options));
    const plots = records.map((record, i) =>
      isPlain(i)
        ? new ScannedPlot(own.identify(record.properties, record.id, ++position), text, spans[2 * i], spans[2 * i + 1])
        : toPlot(record, own, ++position),
    );
    options.onProgress?.({ stage: 'reading', done: to, total: source.size });
    if (allPlain && !plots.some((plot) => plot.error)) yield { plots, shapes, areas, errors, circles: new Map() };
    else yield await shapePlots(engine, plots, { shapes, has: (i) => isPlain(i) && !errors.has(i) });
  }
  return true;
}
