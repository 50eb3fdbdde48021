import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';

/** Starts a command, waits for it, and writes its wall time and peak memory to descriptor 3. */
const WRAPPER = `
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
os.write(3, f"{time.perf_counter() - start} {kilobytes * 1024 / 1e6}".encode())
sys.exit(os.waitstatus_to_exitcode(status))
`;

/** Runs a whole process, its stdout discarded, and gives its wall time in seconds and its peak memory in MB. */
export async function measure(command, args, options = {}) {
  const child = spawn('python3', ['-c', WRAPPER, command, ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    ...options,
  });
  const [stderr, figures, [code]] = await Promise.all([text(child.stderr), text(child.stdio[3]), once(child, 'close')]);
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${stderr}`);
  const [seconds, megabytes] = figures.split(' ').map(Number);
  return { seconds, megabytes };
}

/** Runs the contenders in turn, several times over, and gives each one's best time and worst memory. */
export async function race(contenders, rounds = 3) {
  const results = contenders.map(() => ({ seconds: Infinity, megabytes: 0 }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const { seconds, megabytes } = await contender();
      results[index] = {
        seconds: Math.min(seconds, results[index].seconds),
        megabytes: Math.max(megabytes, results[index].megabytes),
      };
    }
  }
  return results;
}

/** A folder for generated workloads that lasts between runs: under .cache/bench, or under PLOTPROOF_BENCH_DATA. */
export function dataFolder(name) {
  const folder = resolve(process.env.PLOTPROOF_BENCH_DATA ?? '.cache/bench', name);
  mkdirSync(folder, { recursive: true });
  return folder;
}
