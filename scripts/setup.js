// Installs the dependencies when they are missing or older than the lock file.
// With --native it also builds SQLite, which only the server needs and which can take minutes to compile.
import { execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.plotproof-lock';
const lock = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== lock) {
  execSync('npm ci --ignore-scripts --include=dev', { stdio: 'inherit' });
  writeFileSync(STAMP, lock);
}

if (process.argv.includes('--native')) {
  const probe = spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"]);
  if (probe.status !== 0) execSync('npm rebuild better-sqlite3', { stdio: 'inherit' });
}
