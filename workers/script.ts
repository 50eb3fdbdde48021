// The worker in which evalscripts run, one script at a time.
import { expose, transfer, type Endpoint } from 'comlink';
import { Program } from '../src/imagery/script/program.js';
import { HEARTBEAT, type Calls, type Pixels, type Reply, type Serve } from '../src/imagery/script/protocol.js';
import { ScriptError } from '../src/imagery/script/script-error.js';

const HEARTBEAT_MS = 200;
const endpoint = self as Endpoint;

// QuickJS asks this for the time zone. A script's dates must mean the same on every machine.
Date.prototype.getTimezoneOffset = () => 0;

let program: Program | undefined;
let lastBeat = 0;

function beat(): void {
  if (performance.now() - lastBeat < HEARTBEAT_MS) return;
  lastBeat = performance.now();
  endpoint.postMessage(HEARTBEAT);
}

const calls: Calls = {
  async load(source) {
    program = await Program.load(source, beat);
    return program.description;
  },
  plan: (spec) => program!.plan(spec),
  evaluate: (request) => program!.evaluate(request),
  end: ({ run, spec }) => program!.end(run, spec),
  unload: () => Promise.resolve((program = undefined)),
};

const serve: Serve = async (name, each) => {
  const replies: Reply[] = [];
  const buffers: ArrayBuffer[] = [];
  lastBeat = performance.now();
  for (const argument of each) {
    beat();
    try {
      const value = await calls[name](argument as never);
      if (name === 'evaluate')
        buffers.push(...(value as Pixels).outputs.flat().map((band) => band.buffer as ArrayBuffer));
      replies.push({ value });
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      replies.push({ failure: { reason: error.reason, line: error.line, limit: error.limit } });
    }
  }
  return transfer(replies, buffers);
};

expose(serve, endpoint);
endpoint.postMessage(HEARTBEAT);
