// Importing this module makes the library use worker threads and the file system.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { platform } from '../core/platform.js';
import { listFolder, openFile } from './file-source.js';

/** A thread's port has the messaging methods of a Web Worker's global scope, so one script serves both. */
const PRELUDE = "const self = require('node:worker_threads').parentPort;";
/** Workers make few objects, and a small young generation also frees their dead arrays sooner. */
const WORKER_HEAP = { maxYoungGenerationSizeMb: 6 };

platform.cores = availableParallelism;
platform.absolute = (path) => (path.startsWith('file:') ? path : resolve(path));
platform.openPath = openFile;
platform.listFolder = listFolder;
platform.startWorker = (source, onDeath) => {
  // The parent's flags stay behind: --input-type=module, for one, would make the script a module.
  const worker = new Worker(`{${PRELUDE}${source}\n}`, { eval: true, execArgv: [], resourceLimits: WORKER_HEAP });
  worker.on('error', (error) => onDeath(error.message));
  worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
  return {
    endpoint: nodeEndpoint(worker),
    keepAlive: (busy) => (busy ? worker.ref() : worker.unref()),
    terminate: () => {
      worker.removeAllListeners('exit');
      void worker.terminate();
    },
  };
};
