import { randomUUID } from 'node:crypto';
import type { ByteSource } from '../../../core/byte-source.js';
import { PlotproofError } from '../../../core/errors.js';
import { sleep } from '../../../core/run.js';
import { isUrl } from '../../../raster/sources/open.js';
import { unlessAborted } from '../../unless-aborted.js';
import type { RunContext } from '../types.js';
import { KEYS, type Connection } from './connection.js';
import type { ReadRequest, ReplyHead } from './file-server.js';

const ASK_AGAIN_MS = { first: 1000, longest: 15_000 };
const REQUEST_SECONDS = 60;

type Range = Omit<ReadRequest, 'id' | 'worker'>;
type Reply = [head: ReplyHead, bytes: Uint8Array];

/** A worker's way to the server's files. It waits for a server that is away, as no read may fail for that. */
export class FileClient {
  private readonly worker = randomUUID();
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private lastId = 0;
  private closed = false;

  constructor(private readonly connection: Connection) {
    void this.listen();
  }

  private async listen(): Promise<void> {
    const listener = this.connection.another();
    while (!this.closed) {
      try {
        const [, reply] = (await listener.blpopBuffer(KEYS.reply(this.worker), 0))!;
        const end = reply.indexOf('\n');
        const head = JSON.parse(reply.toString('utf8', 0, end)) as ReplyHead;
        // A copy, because the engine may hand the buffer over to a thread.
        this.waiting.get(head.id)?.([head, new Uint8Array(reply.subarray(end + 1))]);
      } catch {
        if (!this.closed) await sleep(200);
      }
    }
  }

  private async ask(server: string, range: Range, signal: AbortSignal): Promise<{ size: number; bytes: Uint8Array }> {
    const request: ReadRequest = { ...range, id: ++this.lastId, worker: this.worker };
    const key = KEYS.reads(server);
    let timer: NodeJS.Timeout | undefined;
    const send = (wait: number): void => {
      const sent = this.connection.redis.multi().rpush(key, JSON.stringify(request)).expire(key, REQUEST_SECONDS);
      sent.exec().catch(() => undefined);
      timer = setTimeout(send, wait, Math.min(wait * 1.5, ASK_AGAIN_MS.longest));
    };
    try {
      const reply = new Promise<Reply>((resolve) => this.waiting.set(request.id, resolve));
      send(ASK_AGAIN_MS.first);
      const [head, bytes] = await unlessAborted(reply, signal);
      if ('code' in head) throw new PlotproofError(head.code, head.message);
      return { size: head.size, bytes };
    } finally {
      clearTimeout(timer);
      this.waiting.delete(request.id);
    }
  }

  /** Opens paths on the server, and leaves URLs to the worker itself. */
  resolver(server: string, task: string, signal: AbortSignal): RunContext['resolve'] {
    return async (path): Promise<ByteSource | undefined> => {
      if (isUrl(path)) return undefined;
      const { size } = await this.ask(server, { task, path, offset: 0, length: 0 }, signal);
      const read = async (offset: number, length: number): Promise<Uint8Array> => {
        const reply = await this.ask(server, { task, path, offset, length }, signal);
        if (reply.size !== size) throw new PlotproofError('changed', `${path}: changed while it was being read`);
        return reply.bytes;
      };
      return { name: path, size, remote: true, read };
    };
  }

  close(): void {
    this.closed = true;
  }
}
