import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const REQUIREMENTS = fileURLToPath(new URL('requirements.txt', import.meta.url));

/**
 * The interpreter of the Python environment for peers and real clients, installed if need be.
 * The environment lives in .cache/python, or in PLOTPROOF_PYTHON_ENV.
 */
export function python() {
  const home = resolve(process.env.PLOTPROOF_PYTHON_ENV ?? '.cache/python');
  const interpreter = join(home, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const [record, wanted] = [join(home, 'installed.txt'), readFileSync(REQUIREMENTS, 'utf8')];
  if (existsSync(record) && readFileSync(record, 'utf8') === wanted) return interpreter;
  execFileSync('python3', ['-m', 'venv', home], { stdio: 'inherit' });
  const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--requirement', REQUIREMENTS];
  execFileSync(interpreter, install, { stdio: 'inherit' });
  writeFileSync(record, wanted);
  return interpreter;
}

/**
 * Vitest's global set-up, which ends before any test file starts. Files run side by side and pip takes no lock:
 * an install by one would rewrite the libraries that another's Python has mapped, which kills it with SIGBUS.
 */
export function setup() {
  python();
}
