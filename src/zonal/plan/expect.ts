import { memo } from '../../core/collections.js';
import { boxAround, padBox } from '../../geo/box.js';
import type { Image } from '../../raster/tiff/image.js';
import type { RangeReader } from '../../raster/sources/range-reader.js';
import { FIRST_HALO, haloFor } from '../overlay/input.js';
import { adjustNeeds, blocksNeeded, needsOf } from '../overlay/needs.js';
import { allCells, turnsMeeting } from '../overlay/tile.js';
import type { Framed } from './frames.js';
import type { OpenInput } from './open-inputs.js';

/** Tells each remote file which of its blocks the workers will ask for, so that neighbours travel in one request. */
export async function announceBlocks({ frame, boxes }: Framed, inputs: readonly OpenInput[]): Promise<void> {
  const wanted = new Map<RangeReader, Map<Image, Set<number>>>();
  const all = padBox(boxAround(boxes), 1e-9);
  inputs.forEach(({ tiles }, input) => {
    const { patches } =
      inputs.find((other, i) => other.patches && (i === input || other.patches.unless === input)) ?? {};
    for (const open of tiles) {
      const [{ image, mask }] = open.raster.levels;
      if (open.frame !== frame || !image.reader.source.remote) continue;
      const halo = patches ? Math.min(FIRST_HALO, haloFor(patches.hectares, open.cellHectares)) : 0;
      const images = memo(wanted, image.reader, () => new Map<Image, Set<number>>());
      for (const tile of turnsMeeting(open.tile, frame.period, all)) {
        const needs = adjustNeeds(needsOf(tile.grid, boxes, allCells(tile)), [0, 0], halo, allCells(tile));
        for (const channel of tile.mask ? [tile, tile.mask] : [tile]) {
          const blocks = memo(images, channel === tile || !mask ? image : mask.image, () => new Set<number>());
          for (const block of blocksNeeded(channel, tile.southUp, needs).keys()) blocks.add(block);
        }
      }
    }
  });
  await Promise.all(
    [...wanted].map(async ([reader, images]) => {
      // If the blocks cannot be found, the workers will meet the same fault and report it.
      const ranges = await Promise.all([...images].map(([image, blocks]) => image.locate([...blocks]).catch(() => [])));
      reader.expect(ranges.flat().filter(({ length }) => length > 0));
    }),
  );
}
