export interface Progress {
  /** What is going on, as one lower-case word: `reading`, `measuring`, `writing` and so on. */
  stage: string;
  /** How much of the stage is done, in the unit of `total`. */
  done: number;
  total: number;
}

/** What every long-running function takes. */
export interface RunOptions {
  /** Cancels the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Hears of things that deserve a look but do not stop the work. */
  onWarning?: (message: string) => void;
}

const SLICE_MS = 25;
let sliceStart = 0;

function nextTask(): Promise<void> {
  // Unlike a timer, a message is not slowed down in a background tab.
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/**
 * Lets the event loop turn if this thread has been busy for a while, and throws if the signal has fired.
 * Long loops await it every few hundred items, so that a page keeps painting and a server keeps answering.
 */
export async function pace(signal?: AbortSignal): Promise<void> {
  if (performance.now() - sliceStart > SLICE_MS) {
    await nextTask();
    sliceStart = performance.now();
  }
  signal?.throwIfAborted();
}

const abortHandlers = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `handler` when the signal fires, until the returned function is called.
 * All handlers share one listener, since Node warns of a leak from the eleventh on.
 */
export function onAbort(signal: AbortSignal | undefined, handler: () => void): () => void {
  if (!signal) return () => undefined;
  const handlers = abortHandlers.get(signal) ?? new Set();
  if (!abortHandlers.has(signal)) signal.addEventListener('abort', () => handlers.forEach((each) => each()));
  abortHandlers.set(signal, handlers.add(handler));
  return () => handlers.delete(handler);
}

/** Waits, or rejects as soon as the signal fires. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const timer = setTimeout(() => {
      stopListening();
      resolve();
    }, ms);
    const stopListening = onAbort(signal, () => {
      clearTimeout(timer);
      reject(signal?.reason as Error);
    });
  });
}
