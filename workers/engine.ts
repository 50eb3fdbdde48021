// The Comlink endpoint of the engine, for Web Workers and worker threads alike.
import { expose, transfer, wrap, type Endpoint } from 'comlink';
import { faultOf, messageOf, PlotproofError } from '../src/core/errors.js';
import { Kernels } from '../src/core/kernels.js';
import { loadByName, movedBuffers, type Host, type Job } from '../src/zonal/job.js';
import type { EngineWorker } from '../src/zonal/protocol.js';

const jobs = import.meta.glob<Job<unknown>>('../src/**/*.job.ts', { import: 'default' });
const port = self as unknown as Endpoint;
const host: Host = wrap<Host>(port);
let kernels: Kernels;

function holdLock(name: string): Promise<boolean> {
  return new Promise((held) => {
    const forever = (): Promise<never> => new Promise(() => held(true));
    // Pages that are not secure contexts have no locks, and sandboxed ones are refused them.
    if ('locks' in navigator) navigator.locks.request(name, forever).catch(() => held(false));
    else held(false);
  });
}

const worker: EngineWorker = {
  async start(module, lifeline) {
    kernels = new Kernels(await WebAssembly.instantiate(module));
    return lifeline !== undefined && holdLock(lifeline);
  },

  async run({ job, input }) {
    try {
      const output = await (await loadByName(jobs, job))(input, { kernels, host });
      return transfer({ output }, movedBuffers(output));
    } catch (error) {
      if (error instanceof PlotproofError) return { fault: faultOf(error) };
      if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) return { crash: messageOf(error) };
      throw error;
    }
  },
};

expose(worker, port);
