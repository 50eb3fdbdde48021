import { memo } from '../../../core/collections.js';
import { pace } from '../../../core/run.js';
import { boxPolygon } from '../../../geo/bbox-polygons.js';
import { GeoPackage, type FeatureTable, type TableDefinition } from '../../../reports/geopackage.js';
import { locatePlace, rootUrl } from '../../storage/access.js';
import type { Entry } from './ledger.js';
import type { Workspace } from './workspace.js';

const COLUMNS: TableDefinition['columns'] = [
  { name: 'outputId', type: 'TEXT' },
  { name: 'identifier', type: 'TEXT' },
  { name: 'path', type: 'TEXT' },
  { name: 'width', type: 'INTEGER' },
  { name: 'height', type: 'INTEGER' },
];

/** A row for each output of each feature that will be processed, in a table for each reference system. */
export async function writeManifest(
  { batch, order, ledger, bucket, paths, signal }: Workspace,
  outputIds: string[],
  keyOf: (feature: Entry, output: number) => string,
): Promise<void> {
  const root = rootUrl(locatePlace(order.delivery).access);
  const file = await GeoPackage.create();
  const tables = new Map<number, FeatureTable>();
  try {
    for (const slice of ledger.slices()) {
      await pace(signal);
      for (const feature of slice) {
        if (!feature.area) continue;
        const { crs: epsg, bbox, geometry = boxPolygon(bbox), width, height } = feature.area;
        const table = memo(tables, epsg, () =>
          file.addTable({
            name: `feature_${epsg}`,
            columns: COLUMNS,
            geometryColumn: 'geometry',
            system: { epsg, name: `EPSG:${epsg}` },
          }),
        );
        outputIds.forEach((id, index) =>
          table.insert(geometry, [id, feature.identifier, root + keyOf(feature, index), width, height]),
        );
      }
    }
    await bucket.write(paths.inRoot(`featureManifest-${batch.id}.gpkg`), file.bytes());
  } finally {
    file.close();
  }
}
