import type { Endpoint } from 'comlink';
import type { ByteSource } from './byte-source.js';

export interface WorkerHandle {
  endpoint: Endpoint;
  /** Whether the worker keeps the process alive. An idle one should not. */
  keepAlive(busy: boolean): void;
  /** The name of a Web Lock that the worker should take, and a function to call once it holds it. */
  lifeline?: { name: string; watch(): void };
  terminate(): void;
}

/** All that differs between a browser and Node. */
export interface Platform {
  cores(): number;
  /** Starts a worker from a bundled script. `onDeath` is called if it crashes or exits by itself. */
  startWorker(source: string, onDeath: (cause: string) => void): WorkerHandle;
  /** A path in a form that does not depend on the working folder or the page. */
  absolute(path: string): string;
  /** Opens a path. Where this is absent, a path is a URL relative to the page. */
  openPath?: (path: string) => Promise<ByteSource>;
  /** The names in a local folder. */
  listFolder?: (path: string) => Promise<string[]>;
}

const scriptUrls = new Map<string, string>();

/** Starts out as the browser; the Node entry points replace its members. */
export const platform: Platform = {
  cores: () => navigator.hardwareConcurrency || 2,
  absolute: (path) => (URL.canParse(path, location.href) ? new URL(path, location.href).href : path),
  startWorker(source, onDeath) {
    const url = scriptUrls.get(source) ?? URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    scriptUrls.set(source, url);
    const worker = new Worker(url);
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      onDeath(event.message || "the page's Content-Security-Policy may lack worker-src blob:");
    });
    // A browser that kills a worker sends no event, but it does release the worker's locks.
    const name = `plotproof-worker-${Math.random()}`;
    const watch = (): void => void navigator.locks.request(name, () => onDeath('the browser stopped it'));
    return {
      endpoint: worker,
      lifeline: { name, watch },
      keepAlive: () => undefined,
      terminate: () => worker.terminate(),
    };
  },
};
