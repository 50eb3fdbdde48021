import { messageOf } from '../../core/errors.js';
import { sleep } from '../../core/run.js';
import type { Log } from './log.js';

const STORAGE_CODES = /^(SQLITE_(FULL|IOERR|CANTOPEN|BUSY|READONLY)|ENOSPC|EDQUOT|EFBIG|EROFS)/;
const PAUSE_MS = 1000;

/** Whether the disk is at fault, not the work: the same write can succeed once there is room. */
export function isStorageFault(error: unknown): boolean {
  return error instanceof Error && 'code' in error && STORAGE_CODES.test(String(error.code));
}

/** Repeats a write for as long as the disk refuses it. */
export async function persist<Result>(
  write: () => Result | Promise<Result>,
  log: Log,
  signal: AbortSignal,
): Promise<Result> {
  for (let first = true; ; first = false) {
    try {
      return await write();
    } catch (error) {
      if (!isStorageFault(error)) throw error;
      if (first) log('error', 'storage_fault', { cause: messageOf(error) });
      await sleep(PAUSE_MS, signal);
    }
  }
}
