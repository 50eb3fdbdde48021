import { CUT_OFF } from '../../../screening/deforestation/window.js';
import type { Commit } from '../../jobs/types.js';
import type { Api } from '../api/route.js';
import type { Collection } from './collections.js';
import { countPlots } from './rows.js';

/** Where the results are. Each fetch has a limit that leaves no plot out. */
export function resultUrls(api: Api, collection: Collection): Record<string, string> {
  const { baseUrl, analysis } = collection.params;
  const limit = `&limit=${Math.max(1, countPlots(api.database, collection))}`;
  const url = (path: string, from: string): string =>
    `${baseUrl}/${path}?filename=${collection.id}&monitoring_start=${from}&monitoring_end=${analysis.to}`;
  return {
    biodiversity: url('fetch_biodiversity', analysis.from) + limit,
    biomass_emissions: url('fetch_biomass_emissions', analysis.from) + limit,
    deforestation_check: url('fetch_deforestation_check', analysis.from) + limit,
    deforestation_check_eudr: url('fetch_deforestation_check', CUT_OFF) + limit,
    export_eudr_dds: url('export_eudr_dds', CUT_OFF),
  };
}

/** The webhook and the mail of a finished batch. They enter the outbox in the transaction that ends the job. */
export function announcement(api: Api, collection: Collection): Commit {
  const { id, user, total, failed, params } = collection;
  const data = {
    collection_name: params.name,
    description: params.description,
    tracking_id: id,
    total,
    failed,
    urls: resultUrls(api, collection),
  };
  return () => {
    api.webhooks.announce(user, collection, 'batch_zonal_stats_complete', data);
    if (params.mailTo) api.outbox.add('mail', user, collection, () => JSON.stringify({ collection: id }));
  };
}
