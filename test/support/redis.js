import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A real Redis on loopback, with a password, that saves nothing. Give an earlier one's port to take its place. */
export async function startRedis(port) {
  port ??= await freePort();
  const password = 'password-of-the-test-redis';
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', password];
  const child = spawn('redis-server', flags, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => /ready to accept/i.test(line) && resolve());
    exited.then(() => reject(new Error('redis-server ended')), reject);
  });
  const stop = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  return { url: `redis://:${password}@127.0.0.1:${port}`, port, password, stop };
}
