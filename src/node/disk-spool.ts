import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Spool } from '../reports/tables/spool.js';

const MEMORY_BYTES = 16 * 2 ** 20;

/** A spool that keeps its first blocks in memory and the rest in a temporary file. Close it when done. */
export class DiskSpool implements Spool {
  private readonly held: Uint8Array[] = [];
  private readonly lengths: number[] = [];
  private size = 0;
  private folder?: string;
  private file?: FileHandle;

  constructor(private readonly memoryBytes = MEMORY_BYTES) {}

  async add(block: Uint8Array): Promise<void> {
    this.size += block.length;
    if (this.size <= this.memoryBytes) return void this.held.push(block);
    if (!this.file) {
      this.folder = await mkdtemp(join(tmpdir(), 'plotproof-'));
      this.file = await open(join(this.folder, 'rows'), 'w+');
      // Where an open file can lose its name, not even a killed process leaves it behind.
      await rm(this.folder, { recursive: true }).catch(() => undefined);
    }
    await this.file.writeFile(block);
    this.lengths.push(block.length);
  }

  async *drain(): AsyncGenerator<Uint8Array> {
    yield* this.held.splice(0);
    let position = 0;
    for (const length of this.lengths) {
      const block = new Uint8Array(length);
      await this.file?.read(block, 0, length, position);
      position += length;
      yield block;
    }
  }

  async close(): Promise<void> {
    await this.file?.close();
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }
}
