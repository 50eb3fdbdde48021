import { readFileSync } from 'node:fs';
import { defineConfig, type UserConfig } from 'vite';
import { inlineWorkers } from './scripts/inline-workers.js';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8')) as { version: string };

/** Every run of the command loads these, and one bundled file loads faster than their many modules. */
const START_UP_PACKAGES = ['comlink', 'commander', 'geotiff', '@petamoriken/float16', 'xml-utils'];

const browser: UserConfig = {
  build: {
    outDir: 'dist/browser',
    lib: { entry: { index: 'src/index.ts', components: 'src/components/index.ts' }, formats: ['es'] },
    license: { fileName: 'LICENSES.md' },
    rolldownOptions: {
      // sql.js names two of Node's modules, in a branch that a browser never takes.
      onLog: (level, log, handle) => void (log.message.includes('sql-wasm') || handle(level, log)),
      checks: { pluginTimings: false },
      output: { minify: true, chunkFileNames: 'chunks/[name]-[hash].js' },
    },
    reportCompressedSize: false,
  },
};

const node: UserConfig = {
  ssr: { noExternal: START_UP_PACKAGES },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    license: { fileName: 'LICENSES.md' },
    lib: {
      entry: { index: 'src/node/library.ts', node: 'src/node/index.ts', cli: 'src/node/cli/main.ts' },
      formats: ['es'],
    },
    rolldownOptions: {
      checks: { pluginTimings: false },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        // Node takes about a millisecond for each module, and the engine with all that it imports would be sixty.
        codeSplitting: {
          groups: [
            { name: 'core', test: /src\/(core\/(errors|platform)|node\/(platform|cli\/terminal))\.ts$/, priority: 1 },
            { name: 'engine', test: /src\/(screening\/zonal|node\/cli\/(results|plot-options|engine-options))\.ts$/ },
          ],
        },
      },
    },
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [inlineWorkers()],
  define: { PLOTPROOF_VERSION: JSON.stringify(manifest.version) },
  publicDir: false,
  cacheDir: '.cache/vite',
  ...(mode === 'browser' ? browser : {}),
  ...(mode === 'node' ? node : {}),
  test: {
    include: [mode === 'interop' ? 'test/interop/**/*.test.ts' : 'test/{unit,e2e}/**/*.test.ts'],
    globalSetup: mode === 'interop' ? ['test/support/python.js'] : [],
    setupFiles: ['src/node/platform.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
