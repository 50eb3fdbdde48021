import { build } from 'vite';

const SUFFIX = '?worker-source';

async function bundle(entry) {
  const [result] = await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    define: { 'import.meta.url': 'undefined' },
    build: { write: false, lib: { entry, formats: ['iife'], name: 'worker' } },
  });
  return result.output[0].code;
}

/**
 * Makes `import source from './file.js?worker-source'` give that file, bundled, as one string.
 * The string starts a Web Worker (as a blob) and a worker thread alike, so no bundler or origin has a file to find.
 */
export function inlineWorkers() {
  const bundles = new Map();
  return {
    name: 'inline-workers',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null;
      if (!bundles.has(id)) bundles.set(id, bundle(id.slice(0, -SUFFIX.length)));
      return `export default ${JSON.stringify(await bundles.get(id))};`;
    },
  };
}
