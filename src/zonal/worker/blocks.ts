import { memo } from '../../core/collections.js';
import type { Fault } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import type { Box } from '../../geo/box.js';
import { blockColumn, blockRow, type Layout } from '../../raster/tiff/layout.js';
import type { JobContext } from '../job.js';
import { loadCodecs } from './codecs.js';
import { BlockDecoder } from './decode.js';

/** Someone's use of an image's blocks. Cells are in the image's own columns and rows. */
export interface BlockUse {
  /** The cells that are wanted of each block. */
  blocks: Map<number, Box>;
  /** The cells that no other task reads. A block that sticks out of them is kept for those. */
  own: Box;
  /** Gets the address of the first wanted pixel of a block, which holds only during the call. */
  take(cells: Box, pixel: number, rowBytes: number): void;
  fail(cells: Box, fault: Fault): void;
}

const KEPT_BYTES = 64 * 1024 * 1024;
const kept = new Lru<number, Uint8Array>(KEPT_BYTES);
const keyOf = (layout: Layout, block: number): number => layout.id * 2 ** 28 + block;

/** Decodes as much of a block as is wanted, or all of one that is worth keeping. False if it is damaged. */
function decode(decoder: BlockDecoder, block: number, stored: Uint8Array, uses: BlockUse[]): boolean {
  const { layout } = decoder;
  const column = blockColumn(layout, block);
  const row = blockRow(layout, block);
  const right = Math.min(layout.width, column + layout.blockWidth);
  const bottom = Math.min(layout.height, row + layout.blockHeight);
  let endColumn = 0;
  let endRow = 0;
  for (const { blocks, own } of uses) {
    const cells = blocks.get(block);
    if (!cells) continue;
    if (column < own[0] || row < own[1] || right > own[2] || bottom > own[3]) {
      if (!decoder.decode(stored, bottom - row, layout.blockWidth)) return false;
      const samples = decoder.view((bottom - row) * decoder.rowBytes).slice();
      kept.set(keyOf(layout, block), samples, samples.length);
      return true;
    }
    endColumn = Math.max(endColumn, cells[2]);
    endRow = Math.max(endRow, cells[3]);
  }
  return decoder.decode(stored, endRow - row, endColumn - column);
}

function damaged(layout: Layout, block: number): Fault {
  const place = `column ${blockColumn(layout, block)}, row ${blockRow(layout, block)}`;
  return { code: 'invalid_file', message: `${layout.name}: the data at ${place} is damaged; copy or download it again` };
}

function handOut({ layout, samples, rowBytes }: BlockDecoder, block: number, uses: BlockUse[], fault?: Fault): void {
  for (const use of uses) {
    const cells = use.blocks.get(block);
    if (!cells) continue;
    const along = ((cells[0] - blockColumn(layout, block)) * rowBytes) / layout.blockWidth;
    if (fault) use.fail(cells, fault);
    else use.take(cells, samples + (cells[1] - blockRow(layout, block)) * rowBytes + along, rowBytes);
  }
}

async function serve(layout: Layout, uses: BlockUse[], { kernels, host }: JobContext): Promise<void> {
  const blocks = [...new Set(uses.flatMap((use) => [...use.blocks.keys()]))].sort((a, b) => a - b);
  const known = blocks.map((block) => kept.get(keyOf(layout, block)));
  const missing = blocks.filter((_, i) => !known[i]);
  const reading = missing.length > 0 ? host.readStoredBlocks(layout.id, missing) : [];
  const [stored] = await Promise.all([reading, loadCodecs(layout)]);

  kernels.withArena((arena) => {
    const largest = stored.reduce((most, block) => Math.max(most, 'length' in block ? block.length : 0), 0);
    const decoder = new BlockDecoder(arena, layout, largest);
    known.forEach((samples, i) => {
      if (!samples) return;
      decoder.view(samples.length).set(samples);
      handOut(decoder, blocks[i], uses);
    });
    stored.forEach((bytes, i) => {
      const block = missing[i];
      if ('code' in bytes) handOut(decoder, block, uses, bytes);
      else handOut(decoder, block, uses, decode(decoder, block, bytes, uses) ? undefined : damaged(layout, block));
    });
  });
}

/** Gathers the uses that are announced together, so that a block which several bands share is decoded once. */
export class BlockLoader {
  private readonly context: JobContext;
  private readonly waiting = new Map<number, { uses: BlockUse[]; done: Promise<void> }>();

  constructor(context: JobContext) {
    this.context = context;
  }

  /** Resolves when the use has been given each of its blocks, or a fault for it. */
  load(layout: Layout, use: BlockUse): Promise<void> {
    const batch = memo(this.waiting, layout.id, () => {
      const uses: BlockUse[] = [];
      const done = Promise.resolve().then(() => {
        this.waiting.delete(layout.id);
        return serve(layout, uses, this.context);
      });
      return { uses, done };
    });
    batch.uses.push(use);
    return batch.done;
  }
}
