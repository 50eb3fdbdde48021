import type { Geometry } from 'geojson';
import { z } from 'zod';
import { Aggregator } from '../../../screening/analyses/aggregate.js';
import { isUnfinished, type Collection } from '../collections/collections.js';
import { analysisFor, expectEnded, resultRows, type Wanted } from '../collections/features.js';
import { countPlots } from '../collections/rows.js';
import { streamed } from '../streaming.js';
import { select, type Selection } from './filters.js';
import { route, type Call, type Route } from './route.js';
import { WINDOW } from './shared-parameters.js';
import { describer, ingestionDate, viewOf } from './views.js';

export const NDJSON = 'application/x-ndjson';

const FETCHING = WINDOW.extend({
  filename: z.string().optional().describe("A collection's id or name. Default: all of yours."),
  limit: z.int().min(1).optional().describe('Default 10000, or 1 with a filter on a column of the file.'),
  aggregate: z.boolean().default(false).describe('Gives one feature for all the matching plots.'),
  plots_only: z.boolean().default(false).describe('Gives the plots without results.'),
});

type Row = { geometry: string; properties: Record<string, unknown> };
type Matches = AsyncGenerator<{ collection: Collection; rows: Row[] }>;
type View = ReturnType<typeof viewOf>;

async function* matching({ api, signal }: Call<unknown>, { collections, matches }: Selection, wanted: Wanted): Matches {
  for (const collection of collections) {
    const describe = describer(collection, analysisFor(collection, wanted).analysis);
    for await (const page of resultRows(api, collection, wanted, signal)) {
      const all = page.map((row) => ({ geometry: row.geometry, properties: describe(row) }));
      const rows = matches ? all.filter(({ properties }) => matches(properties, collection)) : all;
      if (rows.length > 0) yield { collection, rows };
    }
  }
}

async function* plotLines(found: Matches, view: View, limit: number): AsyncGenerator<string> {
  const line = ({ geometry, properties }: Row): string =>
    `{"type":"Feature","geometry":${geometry},"properties":${JSON.stringify(view(properties))}}\n`;
  let left = limit;
  for await (const { rows } of found) {
    yield rows.slice(0, left).map(line).join('');
    if ((left -= rows.length) <= 0) return;
  }
}

/** `lacksPlots` says that a facility's plots were never found, so those that were cannot clear the whole. */
async function* aggregateLine(found: Matches, view: View, wanted: Wanted, lacksPlots: boolean): AsyncGenerator<string> {
  const aggregator = new Aggregator();
  const sources = new Set<Collection>();
  const facilities = new Set<unknown>();
  for await (const { collection, rows } of found) {
    sources.add(collection);
    for (const { geometry, properties } of rows) {
      facilities.add(properties.facility_id);
      aggregator.add({ type: 'Feature', geometry: JSON.parse(geometry) as Geometry | null, properties });
    }
  }
  const [newest] = sources;
  if (!newest) return;
  const windows = [...sources].map((collection) => analysisFor(collection, wanted).analysis);
  const [starts, ends] = [windows.map(({ from }) => from).sort(), windows.map(({ to }) => to).sort()];
  const feature = aggregator.finish();
  const properties = {
    collection_id: sources.size === 1 ? newest.id : null,
    facility_id: facilities.size === 1 ? [...facilities][0] : null,
    ingestion_date: ingestionDate(newest),
    monitoring_start: starts[0],
    monitoring_end: ends.at(-1),
    ...feature.properties,
    noncompliance_area_ha: feature.properties.noncompliance_area,
    metadata: {},
  };
  if (lacksPlots) properties.incomplete = true;
  if (lacksPlots && properties.deforestation_alert === 'no deforestation') properties.deforestation_alert = null;
  yield `${JSON.stringify({ ...feature, properties: view(properties) })}\n`;
}

function fetching(path: string, summary: string, stat?: string): Route {
  return route({
    method: 'get',
    path,
    summary,
    parameters: FETCHING,
    rest: "Any other parameter is a filter: on a result's field, a column of the file, or a custom field of the upload.",
    reply: NDJSON,
    handle(call) {
      const { api, caller, parameters } = call;
      const { filename, aggregate, plots_only: plotsOnly, monitoring_start: from, monitoring_end: to } = parameters;
      const selection = select(api, caller.user, filename, call.rest);
      const { collections, plotids } = selection;
      if (filename !== undefined || call.rest.has('collection_id')) {
        collections.filter(({ params }) => params.sheds || !plotsOnly).forEach(expectEnded);
      }
      const filtersIssues = [...call.rest.keys()].some((name) => /^issues\b/.test(name));
      const issues = filtersIssues || (stat === undefined && !aggregate && !plotsOnly);
      const wanted = { from, to, stat, plotsOnly, plotids, issues };
      const found = matching(call, selection, wanted);
      const view = viewOf(stat, plotsOnly);
      const lacksPlots =
        !selection.matches &&
        collections.some(({ params, status, failed }) => params.sheds && (status !== 'done' || failed > 0));
      const lines = aggregate
        ? aggregateLine(found, view, wanted, lacksPlots)
        : plotLines(found, view, parameters.limit ?? selection.limit);
      const headers: Record<string, string> = {
        'content-type': NDJSON,
        'x-unfinished-collections': String(collections.filter(isUnfinished).length),
      };
      if (!selection.matches) {
        headers['x-total-count'] = String(collections.reduce((sum, one) => sum + countPlots(api.database, one), 0));
      }
      return streamed(call.context, api.log, lines, headers);
    },
  });
}

export const FETCH_ROUTES = [
  fetching('/fetch_plots', 'Plots with all that their batch computed'),
  fetching('/fetch_deforestation_check', 'Plots with their deforestation results', 'eudr_deforestation'),
  fetching('/fetch_biomass_emissions', 'Plots with their emissions', 'luc_emissions'),
  fetching('/fetch_biodiversity', 'Plots with their biodiversity figures', 'biodiversity'),
];
