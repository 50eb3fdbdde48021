import type { EngineOptions } from '../../zonal/engine.js';

/**
 * A job goes created, planning, planned, running, done. It can be stopped and started again, or cancelled for good.
 * It fails if it cannot be planned or finished; failed chunks alone do not fail it.
 */
export type JobStatus = 'created' | 'planning' | 'planned' | 'running' | 'stopped' | 'done' | 'failed' | 'cancelled';

export interface Job<Params = unknown> {
  /** What rows of other tables refer to. */
  key: number;
  /** What users call it. */
  id: string;
  user: string;
  kind: string;
  params: Params;
  status: JobStatus;
  /** The status that follows planning. */
  afterPlanning: 'planned' | 'running' | 'stopped';
  /** Why it failed or was stopped. */
  reason: string | null;
  /** Items, such as plots: in all chunks, in those that have ended, and of those the ones that failed. */
  total: number;
  done: number;
  failed: number;
  /** Milliseconds since 1970. */
  createdAt: number;
  updatedAt: number;
}

export interface ChunkPlan<Spec = unknown> {
  /** JSON that says which part of the job this is. Keep it small: the input is made from it when its turn comes. */
  spec: Spec;
  /** Its number of items. */
  size: number;
}

export interface Chunk<Spec = unknown> extends ChunkPlan<Spec> {
  /** From 0. */
  number: number;
  /** Tries that ended in an error. */
  failures: number;
  /** Tries in the server's own process that never ended. */
  crashes: number;
}

/** The work of one chunk, as it travels to wherever it runs. */
export interface Task<Input = unknown> {
  /** The runner is the `run` of the file `NAME.runner.ts`, anywhere under src/node. */
  runner: string;
  /** Plain JSON, as is the runner's output. */
  input: Input;
  /** Paths or tile-name templates on the server's disk that the runner may read, wherever it runs. */
  files?: string[];
  /** Keeps it in the server's process whatever the queue. Its input and output can then be any value. */
  local?: boolean;
}

/** In a worker, `resolve` reads the task's `files` from the server. Pass it on to the library with the other options. */
export interface RunContext extends Pick<EngineOptions, 'resolve' | 'workers' | 'cache'> {
  signal: AbortSignal;
  /** No further try follows, so a partial result is better than an error. */
  lastTry: boolean;
}

export type Runner<Input = unknown, Output = unknown> = (input: Input, context: RunContext) => Promise<Output>;

/** Where tasks run. The database alone knows what is done, so a queue may lose or repeat a task. */
export interface Queue {
  /** How many tasks are worth having under way. */
  capacity(): number;
  /** `id` is the same when a restarted server asks again for the same try. */
  execute(id: string, task: Task, context: Pick<RunContext, 'signal' | 'lastTry'>): Promise<unknown>;
}

/** Writes that must happen exactly once. They run in the transaction that records the step as done. */
export type Commit = () => void;

export interface Stored {
  /** How many of the chunk's items failed. */
  failed: number;
  commit?: Commit;
}

/**
 * What one kind of job does. These methods run in the server. A kill may cut any of them short, and it is then called
 * again, so all but a `Commit` must be safe to repeat. While the disk is full they are repeated until it is not.
 */
export interface JobKind<Params = unknown, Spec = unknown, Output = unknown> {
  /** Stored with each job, so it never changes. */
  name: string;
  /** Cuts the job into chunks. An error fails the job with its message. */
  plan(job: Job<Params>, signal: AbortSignal): Promise<ChunkPlan<Spec>[]>;
  task(job: Job<Params>, chunk: Chunk<Spec>, signal: AbortSignal): Promise<Task>;
  /** Keeps what the runner gave. */
  store(job: Job<Params>, chunk: Chunk<Spec>, output: Output, signal: AbortSignal): Promise<Stored>;
  /** Records that a chunk failed on every try. All its items count as failed, and the other chunks go on. */
  giveUp(job: Job<Params>, chunk: Chunk<Spec>, cause: string, signal: AbortSignal): Promise<void>;
  /** Called when every chunk has ended. An error fails the job with its message. */
  finish(job: Job<Params>, signal: AbortSignal): Promise<Commit | undefined>;
  /** Deletes the job's rows in the kind's own tables, a few at a time, unless they cascade from `jobs (key)`. */
  remove?(job: Job<Params>, signal: AbortSignal): Promise<void>;
  /** Replaces the server's number of days for which an idle job is kept. */
  keepDays?(job: Job<Params>): number;
}
