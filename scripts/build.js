// Builds dist/. With arguments (node, browser, demo, manifest, types) it builds only those parts.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, rmSync } from 'node:fs';
import { build } from 'vite';

// A generator that loads source through Vite would otherwise set it to development, and get Lit's slow build.
process.env.NODE_ENV = 'production';
await import('./generate.js');

const parts = {
  async node() {
    await build({ mode: 'node', logLevel: 'warn' });
    chmodSync('dist/node/cli.js', 0o755);
  },
  browser: () => build({ mode: 'browser', logLevel: 'warn' }),
  demo() {
    rmSync('dist/demo', { recursive: true, force: true });
    cpSync('demo', 'dist/demo', { recursive: true });
    if (existsSync('generated/sample')) cpSync('generated/sample', 'dist/demo/sample', { recursive: true });
  },
  manifest: async () => (await import('./elements-manifest.js')).writeElementsManifest(),
  types() {
    rmSync('dist/types', { recursive: true, force: true });
    const flags =
      '--declaration --emitDeclarationOnly --noCheck --outDir dist/types --tsBuildInfoFile null --incremental false';
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags.split(' ')], { stdio: 'inherit' });
  },
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(parts)) await parts[name]();
