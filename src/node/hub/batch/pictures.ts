// What GeoTIFF and Zarr batches share.
import type { FeatureArea } from '../../../imagery/batch/features.js';
import { unitsOfPicture } from '../../../imagery/batch/processing-units.js';
import { NoScene } from '../../../imagery/collections/catalog.js';
import type { PreparedProcess } from '../../../imagery/process/process.js';
import type { ResponseFormat } from '../../../imagery/requests/types.js';
import type { Outcome } from './ledger.js';
import type { Product } from './workspace.js';

export type Picture = Awaited<ReturnType<PreparedProcess['render']>>;

const REHEARSAL_SIDE = 16;

export function pictureBasics(prepared: PreparedProcess): Pick<Product, 'rehearse' | 'close'> {
  return {
    rehearse: (area) => prepared.render({ ...area, width: REHEARSAL_SIDE, height: REHEARSAL_SIDE }),
    close: () => prepared.close(),
  };
}

/** Renders a feature and has it written. One without a scene is done, and gets no file. */
export async function deliverPicture(
  prepared: PreparedProcess,
  area: FeatureArea,
  files: { identifier: string; type: ResponseFormat }[],
  write: (picture: Picture) => Promise<unknown>,
): Promise<Outcome> {
  try {
    const picture = await prepared.render(area);
    await write(picture);
    return { status: 'DONE', delivered: true, units: unitsOfPicture(picture, files, { isBatchTile: true }) };
  } catch (error) {
    if (error instanceof NoScene) return { status: 'DONE', error: 'No data', delivered: false, units: 0 };
    throw error;
  }
}
