import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/**
 * The interpreter of the Python environment for peers and real clients, with `packages` installed.
 * The environment lives in .cache/python, or in PLOTPROOF_PYTHON_ENV.
 */
export function pythonWith(...packages) {
  const home = resolve(process.env.PLOTPROOF_PYTHON_ENV ?? '.cache/python');
  const python = join(home, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  if (!existsSync(python)) execFileSync('python3', ['-m', 'venv', home]);
  const record = join(home, 'installed.txt');
  const installed = existsSync(record) ? readFileSync(record, 'utf8').split('\n') : [];
  const missing = packages.filter((name) => !installed.includes(name));
  if (missing.length > 0) {
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...missing], {
      stdio: 'inherit',
    });
    writeFileSync(record, [...installed, ...missing].join('\n'));
  }
  return python;
}
