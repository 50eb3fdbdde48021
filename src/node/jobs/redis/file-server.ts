// Workers share no disk with the server, and so they read its rasters, range by range, through Redis.
import { messageOf, PlotproofError, type ErrorCode } from '../../../core/errors.js';
import { sleep } from '../../../core/run.js';
import { openFile } from '../../file-source.js';
import { KEYS, type Connection } from './connection.js';

export interface ReadRequest {
  id: number;
  worker: string;
  task: string;
  path: string;
  offset: number;
  length: number;
}

/** A reply is this as a line of JSON, and then the bytes. */
export type ReplyHead = { id: number } & ({ size: number } | { code: ErrorCode; message: string });

const REPLY_SECONDS = 60;

function patternOf(file: string): RegExp {
  const parts = file.split(/\{[^{}]*\}/).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('[\\w-]+')}$`);
}

/** Answers workers' reads, of those files only that their task was given. */
export class FileServer {
  private readonly offered = new Map<string, RegExp[]>();
  private closed = false;

  constructor(
    private readonly connection: Connection,
    server: string,
  ) {
    void this.listen(server);
  }

  /** Gives the function that ends the offer. */
  offer(task: string, files: string[]): () => void {
    this.offered.set(task, files.map(patternOf));
    return () => void this.offered.delete(task);
  }

  private async listen(server: string): Promise<void> {
    const listener = this.connection.another();
    while (!this.closed) {
      try {
        const message = await listener.blpop(KEYS.reads(server), 0);
        if (message) this.answer(JSON.parse(message[1]) as ReadRequest).catch(() => undefined);
      } catch {
        // A worker that hears nothing asks again.
        if (!this.closed) await sleep(200);
      }
    }
  }

  private async read({ id, path, offset, length }: ReadRequest, allowed: RegExp[]): Promise<[ReplyHead, Uint8Array]> {
    try {
      if (!allowed.some((pattern) => pattern.test(path))) throw new Error(`${path}: is not one of the task's files`);
      const source = await openFile(path);
      return [{ id, size: source.size }, await source.read(offset, length).finally(() => source.close?.())];
    } catch (error) {
      const code = error instanceof PlotproofError ? error.code : 'unreachable';
      return [{ id, code, message: messageOf(error) }, new Uint8Array()];
    }
  }

  private async answer(request: ReadRequest): Promise<void> {
    const allowed = this.offered.get(request.task);
    // After a restart the task may not have been taken up again yet. An error would mark a sound layer as unread.
    if (!allowed) return;
    const [head, bytes] = await this.read(request, allowed);
    const reply = Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), bytes]);
    const key = KEYS.reply(request.worker);
    await this.connection.redis.multi().rpush(key, reply).expire(key, REPLY_SECONDS).exec();
  }

  close(): void {
    this.closed = true;
  }
}
