import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

/** The log starts over only after a checkpoint that the writer makes itself, and those need a gap between these. */
const GAP_MS = 50;

// A checkpoint that fails, as on a full disk, changes nothing, and the writer meets the same fault and reports it.
const THREAD = `
  const { parentPort, workerData: { driver, path } } = require('node:worker_threads');
  const sqlite = new (require(driver))(path, { fileMustExist: true });
  parentPort.on('message', (order) => {
    if (order === 'close') return sqlite.close(), parentPort.close();
    try { sqlite.pragma('wal_checkpoint(PASSIVE)'); } catch {}
    setTimeout(() => parentPort.postMessage('ready'), ${GAP_MS});
  });`;

/**
 * Copies SQLite's log into its database on a thread of its own, so that the thread that answers requests does not wait
 * for the disk. Nothing depends on it: what it leaves undone, the writer's own checkpoints do.
 */
export class Checkpointer {
  private thread?: Worker;
  private exited?: Promise<unknown>;
  private ready = true;

  constructor(private readonly path: string) {}

  /** Starts a checkpoint unless one is under way. */
  nudge(): void {
    if (!this.ready) return;
    this.ready = false;
    (this.thread ?? this.start()).postMessage('checkpoint');
  }

  private start(): Worker {
    const workerData = { driver: createRequire(import.meta.url).resolve('better-sqlite3'), path: this.path };
    this.thread = new Worker(THREAD, { eval: true, execArgv: [], workerData });
    this.exited = once(this.thread, 'exit').catch(() => undefined);
    return this.thread.on('message', () => (this.ready = true));
  }

  async close(): Promise<void> {
    this.thread?.postMessage('close');
    await this.exited;
  }
}
