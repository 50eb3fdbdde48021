import { InvalidArgumentError, type Command } from 'commander';
import type { EngineOptions } from '../../zonal/engine.js';
import { terminalRun } from './terminal.js';

export interface EngineFlags {
  workers?: number;
  cache?: string;
}

export function parseNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('Expected a number.');
  return Number(text);
}

export function parseList(text: string): string[] {
  return text.split(',').map((item) => item.trim());
}

export function addEngineOptions(command: Command): Command {
  return command
    .option('--workers <n>', 'how many workers to use (default: one for each core, up to 8)', parseNumber)
    .option('--cache <folder>', 'keep what is read of remote rasters here, for later runs');
}

/** The options that the flags stand for, with progress and warnings on stderr. */
export async function engineOptions({ workers, cache }: EngineFlags): Promise<EngineOptions> {
  return {
    ...terminalRun(),
    workers,
    cache: cache === undefined ? undefined : (await import('../disk-cache.js')).diskCache(cache),
  };
}
