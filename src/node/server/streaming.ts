import type { Context } from 'hono';
import { messageOf } from '../../core/errors.js';
import type { Log } from './log.js';
import type { Env } from './services.js';

/**
 * A reply that is made as fast as the caller reads it. An error before the first piece gets its own status.
 * After that the connection is cut, since a reply that ended cleanly would pass for a whole one.
 */
export async function streamed(
  context: Context<Env>,
  log: Log,
  pieces: AsyncGenerator<string | Uint8Array>,
  headers: Record<string, string>,
): Promise<Response> {
  let first: IteratorResult<string | Uint8Array> | undefined = await pieces.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const next = first ?? (await pieces.next());
        first = undefined;
        if (next.done) controller.close();
        else controller.enqueue(typeof next.value === 'string' ? Buffer.from(next.value) : next.value);
      } catch (error) {
        if (context.req.raw.signal.aborted) return;
        log('error', 'request_failed', { request: context.get('requestId'), cause: messageOf(error) });
        context.env.outgoing.destroy();
      }
    },
    cancel: async () => void (await pieces.return(undefined)),
  });
  return new Response(body, { headers });
}
