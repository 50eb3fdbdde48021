import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../../core/errors.js';
import { pace } from '../../../core/run.js';
import type { Hub } from '../hub.js';
import type { Batch } from './batches.js';
import { withWorkspace } from './workspace.js';

const INTERVAL_MS = 60_000;

/** Uploads batches' execution databases. Uploads of one batch take turns, so that an older never replaces a newer. */
export class Executions {
  private readonly underWay = new Map<number, Promise<void>>();
  private readonly uploadedAt = new Map<number, number>();
  private readonly closing = new AbortController();

  /** The hub that this is a part of. */
  constructor(private readonly hub: () => Hub) {}

  private write(batch: Batch): Promise<void> {
    return withWorkspace(this.hub(), batch, this.closing.signal, async ({ ledger, bucket, paths, signal }) => {
      const scratch = join(this.hub().jobs.folder(batch), 'execution.sqlite');
      await rm(scratch, { force: true });
      await ledger.copyTo(scratch, () => pace(signal));
      await bucket.write(paths.inRoot(`execution-${batch.id}.sqlite`), await readFile(scratch));
      await rm(scratch);
    });
  }

  async upload(batch: Batch): Promise<void> {
    const { key } = batch;
    const write = (): Promise<void> => this.write(batch);
    const upload = this.underWay.get(key)?.then(write, write) ?? write();
    this.underWay.set(key, upload);
    try {
      await upload;
    } finally {
      if (this.underWay.get(key) === upload) this.underWay.delete(key);
    }
  }

  /** Starts an upload that nothing waits for. */
  refresh(batch: Batch): void {
    this.uploadedAt.delete(batch.key);
    this.upload(batch).catch((error: unknown) => {
      if (!this.closing.signal.aborted)
        this.hub().log('warn', 'execution_not_uploaded', { job: batch.id, cause: messageOf(error) });
    });
  }

  refreshIfDue(batch: Batch): void {
    const last = this.uploadedAt.get(batch.key) ?? Date.now();
    this.uploadedAt.set(batch.key, last);
    if (Date.now() - last >= INTERVAL_MS && !this.underWay.has(batch.key)) this.refresh(batch);
  }

  forget(batch: Batch): void {
    this.uploadedAt.delete(batch.key);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.underWay.values());
  }
}
