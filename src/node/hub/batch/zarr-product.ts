import { mapLimited } from '../../../core/collections.js';
import { isoTime, timeSpan } from '../../../geo/time.js';
import { zarrChunks, zarrLayout, zarrMetadata, type ZarrFile, type ZarrLayout } from '../../../imagery/batch/zarr.js';
import { prepareProcess } from '../../../imagery/process/process.js';
import type { ScriptOutput } from '../../../imagery/script/types.js';
import { refuse } from '../errors.js';
import { writeManifest } from './manifest.js';
import { deliverPicture, pictureBasics } from './pictures.js';
import { libraryOptions, type Product, type Workspace, type WorkspaceOf } from './workspace.js';

const WRITES_AT_ONCE = 8;

function write({ bucket, paths }: Workspace, files: ZarrFile[]): Promise<unknown> {
  return mapLimited(files, WRITES_AT_ONCE, ({ path, bytes }) => bucket.write(paths.inRoot(path), bytes));
}

function layOut({ order, ledger }: WorkspaceOf<'zarr'>, outputs: ScriptOutput[]): ZarrLayout {
  const { arrayParameter, arrayParameters: common = arrayParameter, arrayOverrides = {} } = order.output;
  const unknown = Object.keys(arrayOverrides).find((name) => !outputs.some(({ id }) => id === name));
  if (unknown !== undefined) refuse(`arrayOverrides: there is no output "${unknown}"`);
  if (order.request.output?.responses?.some(({ identifier }) => identifier === 'userdata'))
    refuse('a Zarr cannot hold userdata');
  const tiles = [];
  for (const slice of ledger.slices())
    tiles.push(...slice.flatMap(({ area }) => (area ? { ...area, geometry: undefined } : [])));
  const { from } = timeSpan(order.request.input.data[0].dataFilter?.timeRange?.from, null);
  const layout = zarrLayout(tiles, outputs, {
    time: isoTime(Number.isFinite(from) ? from : 0),
    chunks: common?.chunks,
  });
  for (const array of layout.arrays) {
    const own = arrayOverrides[array.id] ?? {};
    const dtype = (own.dtype ?? common?.dtype ?? array.dtype).replace(/^[<>](?=.1$)/, '|');
    if (dtype !== array.dtype)
      refuse(`output ${array.id} has the dtype ${dtype}, but its sampleType gives ${array.dtype}`);
    array.fillValue = Number(own.fill_value ?? common?.fill_value ?? array.fillValue);
    if (!dtype.includes('f') && !Number.isInteger(array.fillValue))
      refuse(`output ${array.id} needs a whole fill_value`);
  }
  return layout;
}

/** The metadata comes last, so that no reader opens a group that is still being filled. */
export async function finishZarr(workspace: Workspace): Promise<void> {
  const layout = workspace.ledger.noted<ZarrLayout>('zarr')!;
  const arrays = layout.arrays.map((array) => ({ ...array, fillValue: Number(array.fillValue) }));
  for (const file of zarrMetadata({ ...layout, arrays })) await write(workspace, [file]);
}

export async function zarrProduct(workspace: WorkspaceOf<'zarr'>): Promise<Product> {
  const { order, ledger, paths } = workspace;
  const prepared = await prepareProcess(order.request, libraryOptions(workspace));
  const ids = prepared.outputs.map(({ id }) => id);
  const files = ids.map((identifier) => ({ identifier, type: 'image/tiff' as const }));
  return {
    ...pictureBasics(prepared),
    async analyse() {
      const layout = layOut(workspace, prepared.outputs);
      // As text, since JSON has no NaN.
      ledger.note('zarr', {
        ...layout,
        arrays: layout.arrays.map((array) => ({ ...array, fillValue: String(array.fillValue) })),
      });
      await writeManifest(workspace, ids, () => paths.inRoot(''));
    },
    deliver: (_, area) =>
      deliverPicture(prepared, area, files, ({ outputs }) =>
        write(workspace, zarrChunks(ledger.noted<ZarrLayout>('zarr')!, area, outputs)),
      ),
  };
}
