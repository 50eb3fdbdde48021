import { memo } from '../../core/collections.js';
import type { Fault } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import type { Box } from '../../geo/box.js';
import { blockOrigin, type Layout } from '../../raster/tiff/layout.js';
import type { JobContext } from '../job.js';
import { loadCodecs } from './codecs.js';
import { BlockDecoder } from './decode.js';

/** Someone's use of one block. */
export interface BlockUse {
  /** The cells wanted, in the image's columns and rows. */
  cells: Box;
  /** Whether the block is likely to be wanted again by this worker. */
  keep: boolean;
  /** Gets the address of the block's first sample, which holds only during the call. */
  take(samples: number, rowBytes: number): void;
  fail(fault: Fault): void;
}

const KEPT_BYTES = 64 * 1024 * 1024;
const kept = new Lru<string, Uint8Array>(KEPT_BYTES);

async function serve(layout: Layout, uses: Map<number, BlockUse[]>, { kernels, host }: JobContext): Promise<void> {
  const keyOf = (block: number): string => `${layout.id} ${block}`;
  const blocks = [...uses.keys()].sort((a, b) => a - b);
  const known = new Map(blocks.map((block) => [block, kept.get(keyOf(block))]));
  const missing = blocks.filter((block) => !known.get(block));
  const reading = missing.length > 0 ? host.readStoredBlocks(layout.id, missing) : [];
  const [stored] = await Promise.all([reading, loadCodecs(layout)]);

  kernels.withArena((arena) => {
    const largest = stored.reduce((most, block) => Math.max(most, 'length' in block ? block.length : 0), 0);
    const decoder = new BlockDecoder(arena, layout, largest);
    const { samples, rowBytes } = decoder;

    const decode = (block: number, bytes: Uint8Array | Fault, wanted: BlockUse[]): Fault | undefined => {
      if ('code' in bytes) return bytes;
      const [column, row] = blockOrigin(layout, block);
      const keep = wanted.some((use) => use.keep);
      const end = (axis: number): number => Math.max(...wanted.map(({ cells }) => cells[axis]));
      const rows = keep ? Math.min(layout.blockHeight, layout.height - row) : end(3) - row;
      if (!decoder.decode(bytes, rows, keep ? layout.blockWidth : end(2) - column)) {
        const message = `${layout.name}: the data at column ${column}, row ${row} is damaged; copy or download it again`;
        return { code: 'invalid_file', message };
      }
      if (keep) kept.set(keyOf(block), kernels.bytes(samples, rows * rowBytes).slice(), rows * rowBytes);
      return undefined;
    };

    let next = 0;
    for (const [block, decoded] of known) {
      const wanted = uses.get(block) as BlockUse[];
      if (decoded) kernels.bytes(samples, decoded.length).set(decoded);
      const fault = decoded ? undefined : decode(block, stored[next++], wanted);
      for (const use of wanted) {
        if (fault) use.fail(fault);
        else use.take(samples, rowBytes);
      }
    }
  });
}

/** Gathers the uses that are announced together, so that a block which several bands share is decoded once. */
export class BlockLoader {
  private readonly context: JobContext;
  private readonly waiting = new Map<number, { uses: Map<number, BlockUse[]>; done: Promise<void> }>();

  constructor(context: JobContext) {
    this.context = context;
  }

  /** Resolves when each use has been given its block or a fault. */
  load(layout: Layout, wanted: Iterable<[block: number, use: BlockUse]>): Promise<void> {
    const batch = memo(this.waiting, layout.id, () => {
      const uses = new Map<number, BlockUse[]>();
      const done = Promise.resolve().then(() => {
        this.waiting.delete(layout.id);
        return serve(layout, uses, this.context);
      });
      return { uses, done };
    });
    for (const [block, use] of wanted) memo(batch.uses, block, () => []).push(use);
    return batch.done;
  }
}
