// Reads an uploaded file into the database.
import type { ByteSource } from '../../../core/byte-source.js';
import { PlotproofError } from '../../../core/errors.js';
import { smallBatches } from '../../../plots/batch/batches.js';
import type { Batch } from '../../../plots/batch/shape.js';
import type { NormalizeOptions } from '../../../plots/normalize/types.js';
import type { ReadOptions } from '../../../plots/options.js';
import type { PlotError } from '../../../plots/plot.js';
import { normalize } from '../../../plots/public.js';
import { toJson } from '../../../reports/tables/json.js';
import { withEngine, type EngineOptions } from '../../../zonal/engine.js';
import type { Database } from '../database.js';
import type { Collection } from './collections.js';
import { addPlots, newPlot, slicesOf, type NewPlot } from './rows.js';

export interface Receiving {
  database: Database;
  collection: Collection;
  input: ByteSource[];
  options: ReadOptions & EngineOptions;
}

export interface Received {
  count: number;
  /** The names of the file's columns, which fetches may filter on. */
  columns: string[];
}

const MAX_COLUMNS = 2000;
const MAX_FACILITIES = 10_000;

export function noLocations(first?: PlotError | null): PlotproofError {
  const cause = first ? ` (${first.message})` : '';
  return new PlotproofError('no_location', `the file holds no valid geometry${cause}`);
}

function plotToStore({ plots, shapes, areas, errors, circles }: Batch, index: number, position: number): NewPlot {
  if (errors.has(index)) return newPlot(plots[index], position, { area: null, area_source: null }, null);
  const known = { area: areas[index], area_source: circles.get(index) ?? ('measured' as const) };
  return newPlot(plots[index], position, known, shapes.xy[2 * shapes.rings[shapes.parts[shapes.plots[index]]] + 1]);
}

export async function receivePlots({ database, collection, input, options }: Receiving): Promise<Received> {
  const columns = new Set<string>();
  let count = 0;
  let located = false;
  let firstError: PlotError | undefined;
  await withEngine(options, async (engine) => {
    // Only a file on its own can take the fast way in.
    for await (const batch of smallBatches(engine, input.length === 1 ? input[0] : input, options)) {
      for (const { properties } of batch.plots) {
        if (columns.size < MAX_COLUMNS) for (const name in properties) columns.add(name);
      }
      for await (const indices of slicesOf([...batch.plots.keys()], options.signal)) {
        const rows = indices.map((index) => plotToStore(batch, index, count++));
        addPlots(database, collection, rows);
        located ||= rows.some(({ geometry }) => geometry !== 'null');
      }
      firstError ??= batch.errors.get(0);
    }
  });
  if (!located) throw noLocations(firstError);
  return { count, columns: [...columns] };
}

/** A facility that cannot be placed is stored too, and its chunk records why it has no shed. */
export async function receiveFacilities(
  { database, collection, input, options }: Receiving,
  placing: Pick<NormalizeOptions, 'country' | 'commodityType' | 'geocoder'>,
): Promise<Received & { placed: string[]; unplaced: string[] }> {
  const normalized = await normalize(input, { ...options, ...placing, locationType: 'facility' });
  const { features } = normalized.normalized_geojson;
  if (features.length > MAX_FACILITIES) {
    throw new PlotproofError('too_large', `the file is over the limit of ${MAX_FACILITIES} facilities; split it`);
  }
  if (!features.some(({ geometry }) => geometry)) throw noLocations(features[0]?.properties.error);
  const { analysis, sheds: sizes, commodity: commodityType } = collection.params;
  // This draws nothing yet. It refuses what the stack cannot serve, such as travel times without roads.
  const { startSheds } = await import('../../../screening/analyses/sheds/sheds.js');
  const { sheds } = await startSheds(features, {
    ...analysis,
    ...sizes,
    commodityType,
    geocoder: false,
    plotsOnly: true,
  });
  const idsWhere = (placed: boolean): string[] => {
    const own = sheds.filter(({ properties }) => (properties.error?.code !== 'not_located') === placed);
    return [...new Set(own.map(({ properties }) => properties.facility_id))];
  };
  const sql = 'INSERT INTO facilities (job, position, facility_id, feature) VALUES (?, ?, ?, ?)';
  database.transaction(() => {
    for (const [position, feature] of features.entries()) {
      database.run(sql, collection.key, position, feature.properties.plotid, toJson(feature));
    }
  });
  return { count: features.length, columns: [], placed: idsWhere(true), unplaced: idsWhere(false) };
}
