import { mapLimited } from '../../../core/collections.js';
import { encodeOutput, EXTENSIONS, writeJson } from '../../../imagery/process/encode.js';
import { prepareProcess } from '../../../imagery/process/process.js';
import { COG, type ResponseFormat } from '../../../imagery/requests/types.js';
import type { ScriptOutput } from '../../../imagery/script/types.js';
import { refuse } from '../errors.js';
import { ingestResult, prepareCollection } from './into-collection.js';
import type { Outcome } from './ledger.js';
import { writeManifest } from './manifest.js';
import { deliverPicture, pictureBasics } from './pictures.js';
import { libraryOptions, type Product, type WorkspaceOf } from './workspace.js';

/** One of the files that each feature gets. */
export interface ResultFile {
  identifier: string;
  type: ResponseFormat;
  quality?: number;
  extension: string;
}

const BLOCK_SIDE = 1024;
const LOOK_UPS_AT_ONCE = 16;
const SKIPPED: Outcome = { status: 'DONE', error: 'Skipped, as its files exist', delivered: true, units: 0 };

function filesOf({ order }: WorkspaceOf<'raster'>, outputs: ScriptOutput[]): ResultFile[] {
  const asked = order.request.output?.responses ?? [];
  const responses = asked.length > 0 ? asked : outputs.map(({ id }) => ({ identifier: id, format: undefined }));
  return responses.map(({ identifier = outputs.length === 1 ? outputs[0].id : 'default', format }) => {
    const isPicture = outputs.some(({ id }) => id === identifier);
    const plain = format?.type ?? (isPicture ? 'image/tiff' : 'application/json');
    const type = plain === 'image/tiff' && order.output.cogOutput ? COG : plain;
    return { identifier, type, quality: format?.quality, extension: EXTENSIONS[type] };
  });
}

/** Decided before anything is written, so that a batch that is resumed does not take its own files for older ones. */
async function checkExisting(
  { order, ledger, bucket, paths, signal }: WorkspaceOf<'raster'>,
  files: ResultFile[],
): Promise<void> {
  const { overwrite, skipExisting } = order.output;
  if (paths.isFresh || (overwrite && !skipExisting)) return;
  for (const slice of ledger.slices()) {
    const found = await mapLimited(slice, LOOK_UPS_AT_ONCE, async (feature) => {
      signal.throwIfAborted();
      const keys = files.map((file) => paths.of(feature, file));
      const exists = await Promise.all(keys.map((key) => bucket.has(key)));
      return keys.filter((_, i) => exists[i]);
    });
    const isSkipped = (keys: string[]): boolean => Boolean(skipExisting) && keys.length === files.length;
    const [inTheWay] = overwrite ? [] : found.filter((keys) => !isSkipped(keys)).flat();
    if (inTheWay)
      refuse(`${inTheWay} exists already; set overwrite, or skipExisting for features that have all their files`);
    ledger.settle(new Map(slice.filter((_, i) => isSkipped(found[i])).map(({ position }) => [position, SKIPPED])));
  }
}

export async function rasterProduct(workspace: WorkspaceOf<'raster'>): Promise<Product> {
  const { order, bucket, paths } = workspace;
  const prepared = await prepareProcess(order.request, libraryOptions(workspace));
  const files = filesOf(workspace, prepared.outputs);
  const { blockxsize, blockysize, resamplingAlgorithm: overviews } = order.output.cogParameters ?? {};
  const tileSize = blockxsize ?? blockysize ?? BLOCK_SIDE;
  return {
    ...pictureBasics(prepared),
    async analyse() {
      const keys = new Set(files.map((file) => paths.of({ id: 1, identifier: '' }, file)));
      if (keys.size < files.length)
        refuse("the responses would be written to one file; the output's URL needs <outputId>");
      await checkExisting(workspace, files);
      await writeManifest(
        workspace,
        files.map(({ identifier }) => identifier),
        (feature, index) => paths.of(feature, files[index]),
      );
      prepareCollection(workspace, files, prepared.outputs);
    },
    deliver: (feature, area) =>
      deliverPicture(prepared, area, files, async ({ outputs, grid, userData }) => {
        for (const file of files) {
          const output = Object.hasOwn(outputs, file.identifier) ? outputs[file.identifier] : undefined;
          const bytes = output
            ? await encodeOutput(output, grid, { ...file, tileSize, overviews })
            : writeJson(userData ?? {});
          await bucket.write(paths.of(feature, file), bytes);
        }
        await ingestResult(workspace, feature);
      }),
  };
}
