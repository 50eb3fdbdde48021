/**
 * Holds blocks between two passes. A table's header names every column, and the last row may add one,
 * so rows wait here until all have been seen.
 */
export interface Spool {
  add(block: Uint8Array): Promise<void> | void;
  /** Gives the blocks back once, in order. */
  drain(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export function memorySpool(): Spool {
  const blocks: Uint8Array[] = [];
  return {
    add: (block) => void blocks.push(block),
    *drain() {
      for (let block = blocks.shift(); block; block = blocks.shift()) yield block;
    },
  };
}
