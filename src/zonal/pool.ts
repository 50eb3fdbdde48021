import { expose, transfer, wrap, type Remote } from 'comlink';
import source from '../../workers/engine.js?worker-source';
import { memo } from '../core/collections.js';
import { messageOf, PlotproofError } from '../core/errors.js';
import { kernelModule } from '../core/load-kernels.js';
import { platform, type WorkerHandle } from '../core/platform.js';
import { onAbort } from '../core/run.js';
import { readStoredBlocks } from '../raster/rasters.js';
import { movedBuffers, type Host } from './job.js';
import type { EngineWorker } from './protocol.js';

export interface Order {
  job: string;
  /** Called for each try, since an input's buffers may have moved to a worker that died. */
  input: () => unknown;
  /** How many orders a worker may hold with this one. More than one keeps it busy while it waits for blocks. */
  slots: number;
  signal: AbortSignal;
}

interface Ticket extends Order {
  deaths: number;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Member {
  handle: WorkerHandle;
  remote: Remote<EngineWorker>;
  ready: Promise<void>;
  tickets: Set<Ticket>;
}

const MOST_DEATHS = 3;
/** Workers that have had nothing to do for this long are stopped, which frees their memory. */
const IDLE_MS = 20_000;

const host: Host = {
  async readStoredBlocks(image, blocks) {
    const stored = await readStoredBlocks(image, blocks);
    return transfer(stored, [...new Set(stored.flatMap((block) => ('buffer' in block ? [block.buffer] : [])))]);
  },
};

/** Workers that start when they are needed, and are replaced when they die. */
export class Pool {
  private readonly size: number;
  private readonly members = new Set<Member>();
  private queue: Ticket[] = [];
  private idleTimer?: ReturnType<typeof setTimeout>;

  constructor(size: number) {
    this.size = size;
  }

  run(order: Order): Promise<unknown> {
    order.signal.throwIfAborted();
    let stopListening: () => void;
    return new Promise((resolve, reject) => {
      const ticket = { ...order, deaths: 0, resolve, reject };
      stopListening = onAbort(order.signal, () => this.cancel(ticket));
      this.queue.push(ticket);
      this.dispatch();
    }).finally(() => stopListening());
  }

  /** Starts up to `count` workers ahead of their work. */
  warm(count: number): void {
    while (this.members.size < Math.min(count, this.size)) this.hire();
    this.dispatch();
  }

  private cancel(ticket: Ticket): void {
    ticket.reject(ticket.signal.reason);
    this.queue = this.queue.filter(({ signal }) => !signal.aborted);
    for (const member of this.members) {
      if (member.tickets.has(ticket) && [...member.tickets].every(({ signal }) => signal.aborted)) this.dismiss(member);
    }
    this.dispatch();
  }

  private hire(): Member {
    const handle = platform.startWorker(source, (cause) => this.replace(member, cause));
    const remote = wrap<EngineWorker>(handle.endpoint);
    expose(host, handle.endpoint);
    const ready = kernelModule().then(async (module) => {
      if (await remote.start(module, handle.lifeline?.name)) handle.lifeline?.watch();
    });
    const member: Member = { handle, remote, ready, tickets: new Set() };
    ready.catch((error: unknown) => this.replace(member, messageOf(error)));
    this.members.add(member);
    return member;
  }

  private dismiss(member: Member): void {
    this.members.delete(member);
    member.handle.terminate();
  }

  private replace(member: Member, cause: string): void {
    if (!this.members.has(member)) return;
    this.dismiss(member);
    for (const ticket of member.tickets) {
      if (ticket.signal.aborted) continue;
      // Alone next time, so that it is not blamed for another order's fault.
      ticket.slots = 1;
      if (++ticket.deaths <= MOST_DEATHS) this.queue.unshift(ticket);
      else ticket.reject(new PlotproofError('worker_failed', `a worker died ${ticket.deaths} times over: ${cause}`));
    }
    this.dispatch();
  }

  private freeMember(ticket: Ticket): Member | undefined {
    const [idlest] = [...this.members].sort((a, b) => a.tickets.size - b.tickets.size);
    if (this.members.size < this.size && idlest?.tickets.size !== 0) return this.hire();
    return [ticket, ...idlest.tickets].every(({ slots }) => idlest.tickets.size < slots) ? idlest : undefined;
  }

  private dispatch(): void {
    while (this.queue.length > 0) {
      try {
        const member = this.freeMember(this.queue[0]);
        if (!member) break;
        void this.send(member, this.queue.shift() as Ticket);
      } catch (cause) {
        const message = `a worker could not be started: ${messageOf(cause)}`;
        this.queue.shift()?.reject(new PlotproofError('worker_failed', message, { cause }));
      }
    }
    for (const { handle, tickets } of this.members) handle.keepAlive(tickets.size > 0);
    clearTimeout(this.idleTimer);
    if ([...this.members].some(({ tickets }) => tickets.size > 0)) return;
    this.idleTimer = setTimeout(() => this.members.forEach((member) => this.dismiss(member)), IDLE_MS);
    if (typeof this.idleTimer === 'object') this.idleTimer.unref();
  }

  private async send(member: Member, ticket: Ticket): Promise<void> {
    member.tickets.add(ticket);
    try {
      await member.ready;
    } catch {
      return;
    }
    try {
      const input = await ticket.input();
      const outcome = await member.remote.run(transfer({ job: ticket.job, input }, movedBuffers(input)));
      if ('crash' in outcome) return this.replace(member, outcome.crash);
      if ('fault' in outcome) throw new PlotproofError(outcome.fault.code, outcome.fault.message);
      ticket.resolve(outcome.output);
    } catch (error) {
      ticket.reject(error);
    }
    member.tickets.delete(ticket);
    this.dispatch();
  }
}

const pools = new Map<number, Pool>();

/** Runs that ask for the same number of workers share them. */
export function poolOf(size: number): Pool {
  return memo(pools, size, () => new Pool(size));
}
