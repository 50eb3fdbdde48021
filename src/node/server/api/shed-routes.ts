import { z } from 'zod';
import type { NormalizedFeature } from '../../../plots/normalize/types.js';
import { planSheds } from '../../../screening/analyses/sheds/draw.js';
import { rankSheds } from '../../../screening/analyses/sheds/rank.js';
import { checkShedSettings } from '../../../screening/analyses/sheds/settings.js';
import type { ShedFeature } from '../../../screening/analyses/sheds/types.js';
import { writeFeatures } from '../../../reports/tables/write.js';
import { inBatches } from '../../../plots/layer.js';
import { KINDS, type Collection } from '../collections/collections.js';
import { expectEnded } from '../collections/features.js';
import { receiveFacilities } from '../collections/receive.js';
import { inSlices } from '../collections/rows.js';
import { HttpError } from '../http-error.js';
import { streamed } from '../streaming.js';
import { acceptBatch, BATCH, batchOf, TAGS } from './batch-routes.js';
import { NDJSON } from './fetch-routes.js';
import { route, type Api } from './route.js';

type Facility = { feature: string; failure: string | null; sheds: string | null };

/** A facility whose chunk never gave sheds is listed all the same, with the cause. */
function shedsOf({ feature, failure, sheds }: Facility, { params }: Collection): ShedFeature[] {
  if (sheds !== null) return JSON.parse(sheds) as ShedFeature[];
  const facility = JSON.parse(feature) as NormalizedFeature;
  const planned = planSheds(facility, facility.properties.plotid, params.sheds!);
  for (const { properties } of planned) {
    properties.error ??= { code: 'not_checked', message: failure ?? 'The batch ended before it got to this facility.' };
  }
  return planned;
}

async function rankedSheds(api: Api, collection: Collection, signal: AbortSignal): Promise<ShedFeature[]> {
  const sql = 'SELECT feature, failure, sheds FROM facilities WHERE job = ? ORDER BY position';
  const sheds: ShedFeature[] = [];
  const add = (some: Facility[]): unknown => sheds.push(...some.flatMap((facility) => shedsOf(facility, collection)));
  await inSlices(api.database.all<Facility>(sql, collection.key), add, signal);
  return rankSheds(sheds);
}

export const SHED_ROUTES = [
  route({
    method: 'post',
    path: '/batch_supply_shed',
    summary: 'Find and screen the likely plots around facilities, in the background',
    parameters: BATCH.extend({
      crop_type: z.string().describe('The commodity, by any usual name.'),
      travel_times: z.array(z.number()).optional().describe('Minutes: one shed for each.'),
      radii: z.array(z.number()).optional().describe('Metres, from 1000: one shed for each.'),
      country: z.string().optional().describe('The country of addresses that name none.'),
    }),
    rest: TAGS,
    upload: 'batch',
    async handle(call) {
      const { radii, travel_times: travelTimes, geocode, country, crop_type: commodityType } = call.parameters;
      const { routing, geocoder } = call.api.settings;
      const sheds = { radii, travelTimes, routing };
      checkShedSettings({ ...sheds, commodityType });
      const { read, reply } = await acceptBatch(call, KINDS.sheds, { ...(await batchOf(call)), sheds }, (receiving) =>
        receiveFacilities(receiving, { country, commodityType, geocoder: geocode && geocoder }),
      );
      return {
        ...reply,
        facility_tracking_id: reply.tracking_id,
        facility_ids: read.placed,
        ungeocoded_facility_ids: read.unplaced,
        message: 'Batch supply shed processing started in background',
      };
    },
  }),
  route({
    method: 'get',
    path: '/fetch_supply_sheds',
    summary: "A batch's sheds, the most exposed facility first",
    parameters: z.object({ filename: z.string().describe("A collection's id or name.") }),
    reply: NDJSON,
    async handle({ api, caller, context, parameters, signal }) {
      const collection = api.collections.get(caller.user, parameters.filename);
      if (!collection.params.sheds) throw new HttpError(404, 'not_found', 'that collection has plots and no sheds');
      expectEnded(collection);
      const lines = writeFeatures('ndjson', inBatches(await rankedSheds(api, collection, signal)), { signal });
      return streamed(context, api.log, lines, { 'content-type': NDJSON });
    },
  }),
];
