import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Progress } from '../../core/run.js';

export interface JobContext {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

const PROGRESS_EVERY_MS = 100;

/** Work of which only the latest matters: starting it again cancels what was under way. */
export class Job implements ReactiveController {
  progress: Progress | null = null;
  error: unknown = null;
  /** Whether the last work was stopped by taking the element out of the page. */
  interrupted = false;
  private control?: AbortController;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly onError?: (error: unknown) => void,
  ) {
    host.addController(this);
  }

  get running(): boolean {
    return this.control !== undefined;
  }

  /** Never rejects: a failure is kept in `error`, and gives undefined, as cancelling does. */
  async start<Result>(work: (context: JobContext) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const control = (this.control = new AbortController());
    const { signal } = control;
    let shownAt = 0;
    const onProgress = (progress: Progress): void => {
      if (signal.aborted) return;
      this.progress = progress;
      if (performance.now() - shownAt < PROGRESS_EVERY_MS) return;
      shownAt = performance.now();
      this.host.requestUpdate();
    };
    try {
      const result = await work({ signal, onProgress });
      return signal.aborted ? undefined : result;
    } catch (error) {
      if (!signal.aborted) {
        this.error = error;
        this.onError?.(error);
      }
      return undefined;
    } finally {
      if (this.control === control) this.control = undefined;
      this.host.requestUpdate();
    }
  }

  /** Also forgets the last error. */
  readonly cancel = (): void => {
    this.control?.abort();
    this.control = undefined;
    this.progress = this.error = null;
    this.interrupted = false;
    this.host.requestUpdate();
  };

  hostDisconnected(): void {
    if (!this.running) return;
    this.cancel();
    this.interrupted = true;
  }
}
