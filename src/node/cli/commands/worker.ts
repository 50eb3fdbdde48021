import { Option, type Command } from 'commander';
import { addEngineOptions, engineOptions, parseNumber, type EngineFlags } from '../engine-options.js';
import { untilSignal } from '../until-signal.js';

export function register(program: Command): void {
  const command = program
    .command('worker')
    .description('Run chunks of jobs for a server that was started with --queue')
    .addOption(new Option('--queue <url>', "the server's redis:// URL").env('PLOTPROOF_QUEUE').makeOptionMandatory())
    .option('--lease <seconds>', "when a silent worker's chunk goes to another (default: 30)", parseNumber);
  addEngineOptions(command).action(async (flags: EngineFlags & { queue: string; lease?: number }) => {
    const { startWorker } = await import('../../jobs/redis/worker.js');
    const { workers, cache } = await engineOptions(flags);
    await untilSignal(await startWorker({ queue: flags.queue, lease: flags.lease, workers, cache }));
  });
}
