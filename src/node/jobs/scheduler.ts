import { messageOf } from '../../core/errors.js';
import { sleep } from '../../core/run.js';
import { Steps, type StepServices } from './steps.js';
import type { Job, JobKind, Queue } from './types.js';

const TICK_MS = 500;
const EXPIRY_INTERVAL_MS = 3_600_000;
const FAULT_PAUSE_MS = 5000;
const DAY_MS = 86_400_000;
/** Plans, finishes and removals under way at once. */
const MAX_OTHER_STEPS = 4;

interface Work {
  job: Job;
  /** A chunk's number, or another step. */
  step: number | 'plan' | 'finish' | 'remove';
  control: AbortController;
  ended: Promise<void>;
}

/** Decides what runs next. All that it knows and the database does not is what is under way. */
export class Scheduler {
  private readonly steps: Steps;
  private readonly kinds: Map<string, JobKind>;
  private readonly underWay = new Set<Work>();
  /** When each user last got a chunk, as a count of chunks. */
  private readonly turns = new Map<string, number>();
  private turn = 0;
  private expiredAt = 0;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly services: StepServices,
    kinds: JobKind[],
    private readonly queues: { local: Queue; shared: Queue },
  ) {
    this.steps = new Steps(services, queues);
    this.kinds = new Map(kinds.map((kind) => [kind.name, kind]));
    services.metrics.gauge('jobs', 'Jobs, by kind and status.', () =>
      services.database.all('SELECT kind, status, count(*) AS value FROM jobs WHERE NOT hidden GROUP BY kind, status'),
    );
    services.jobs.onChange = () => this.tickIn(0);
    this.tickIn(0);
  }

  private tickIn(ms: number): void {
    clearTimeout(this.timer);
    if (this.closed) return;
    this.timer = setTimeout(() => {
      this.tickIn(TICK_MS);
      try {
        this.tick();
      } catch (error) {
        this.services.log('error', 'scheduler_fault', { cause: messageOf(error) });
      }
    }, ms);
  }

  private workOn(job: Job): Work[] {
    return [...this.underWay].filter((work) => work.job.key === job.key);
  }

  private begin(job: Job, step: Work['step'], run: (kind: JobKind, signal: AbortSignal) => Promise<void>): void {
    const control = new AbortController();
    const ended = run(this.kinds.get(job.kind)!, control.signal)
      .catch(async (error: unknown) => {
        if (control.signal.aborted) return;
        this.services.log('error', 'scheduler_fault', { job: job.id, cause: messageOf(error) });
        await sleep(FAULT_PAUSE_MS, control.signal).catch(() => undefined);
      })
      .finally(() => {
        this.underWay.delete(work);
        this.tickIn(0);
      });
    const work: Work = { job, step, control, ended };
    this.underWay.add(work);
  }

  private countChunks(): number {
    return [...this.underWay].filter((work) => typeof work.step === 'number').length;
  }

  private beginAlone(job: Job, step: Exclude<Work['step'], number>): void {
    if (this.workOn(job).length > 0 || this.underWay.size - this.countChunks() >= MAX_OTHER_STEPS) return;
    this.begin(job, step, (kind, signal) => this.steps[step](kind, job, signal));
  }

  private tick(): void {
    const { jobs } = this.services;
    const known = (job: Job): boolean => this.kinds.has(job.kind);
    const active = jobs.active().filter(known);
    for (const work of this.underWay) {
      if (work.step !== 'remove' && !active.some((job) => job.key === work.job.key)) work.control.abort();
    }
    for (const job of active) {
      if (job.status === 'planning') this.beginAlone(job, 'plan');
      else if (this.steps.chunks.allEnded(job)) this.beginAlone(job, 'finish');
    }
    this.beginChunks(active.filter((job) => job.status === 'running'));
    for (const job of jobs.leftOver().filter(known)) this.beginAlone(job, 'remove');
    this.expire();
  }

  /** Users take turns, and so a large batch does not hold up another user's small one. */
  private beginChunks(running: Job[]): void {
    const turnOf = (job: Job): number => this.turns.get(job.user) ?? 0;
    while (running.length > 0 && this.countChunks() < this.queues.shared.capacity()) {
      const [job] = running.sort((a, b) => turnOf(a) - turnOf(b) || a.key - b.key);
      const skipped = this.workOn(job).flatMap(({ step }) => (typeof step === 'number' ? [step] : []));
      const chunk = this.steps.chunks.next(job, skipped);
      if (chunk) {
        this.turns.set(job.user, ++this.turn);
        this.begin(job, chunk.number, (kind, signal) => this.steps.run(kind, job, chunk, signal));
      } else {
        running.shift();
      }
    }
  }

  private expire(): void {
    const { jobs, log, settings } = this.services;
    if (Date.now() - this.expiredAt < Math.min(EXPIRY_INTERVAL_MS, settings.keepDays * DAY_MS)) return;
    this.expiredAt = Date.now();
    for (const job of jobs.idle()) {
      const days = this.kinds.get(job.kind)?.keepDays?.(job) ?? settings.keepDays;
      if (Date.now() - job.updatedAt < days * DAY_MS) continue;
      jobs.remove(job);
      log('info', 'job_expired', { job: job.id });
    }
  }

  /** Drops what is under way. The next start takes it up again. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    for (const work of this.underWay) work.control.abort();
    await Promise.all([...this.underWay].map((work) => work.ended));
  }
}
