import type { Endpoint } from 'comlink';
import type { ByteSource } from './byte-source.js';

export interface WorkerHandle {
  endpoint: Endpoint;
  /** Whether the worker keeps the process alive. An idle one should not. */
  keepAlive(busy: boolean): void;
  terminate(): void;
}

/** All that differs between a browser and Node. */
export interface Platform {
  cores(): number;
  /** Starts a worker from a bundled script. `onDeath` is called if it crashes or exits by itself. */
  startWorker(source: string, onDeath: (cause: string) => void): WorkerHandle;
  /** Opens a path. Where this is absent, a path is a URL relative to the page. */
  openPath?: (path: string) => Promise<ByteSource>;
}

const scriptUrls = new Map<string, string>();

/** Starts out as the browser; the Node entry points replace its members. */
export const platform: Platform = {
  cores: () => navigator.hardwareConcurrency || 2,
  startWorker(source, onDeath) {
    const url = scriptUrls.get(source) ?? URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    scriptUrls.set(source, url);
    const worker = new Worker(url);
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      onDeath(event.message || "the page's Content-Security-Policy may lack worker-src blob:");
    });
    return { endpoint: worker, keepAlive: () => undefined, terminate: () => worker.terminate() };
  },
};
