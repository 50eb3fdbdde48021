// Compiled evalscripts against the same scripts in QuickJS, through the worker, as requests run them.
import { build } from 'vite';
import { inlineWorkers } from '../../../scripts/inline-workers.js';
import { seededRandom } from '../../support/script-generator.js';
import { dataFolder } from '../measure.js';
import { pathToFileURL } from 'node:url';

const PIXELS = 512 * 512;
const script = (output, mosaicking, body) =>
  `function setup() { return { input: ['B04', 'B08', 'SCL'], output: ${output}, mosaicking: '${mosaicking}' }; }
   const ramp = ColorRampVisualizer.createBlueRed(-1, 1);
   function evaluatePixel(s) { ${body} }`;
const FLOAT = "{ bands: 1, sampleType: 'FLOAT32' }";
const NDVI = script(FLOAT, 'SIMPLE', 'return [index(s.B08, s.B04)];');
const COLOURS = script(
  '{ bands: 3 }',
  'SIMPLE',
  'return [8, 9, 10].includes(s.SCL) ? [0, 0, 0] : ramp.process(index(s.B08, s.B04));',
);
const MEAN = script(
  FLOAT,
  'ORBIT',
  'let sum = 0, n = 0; for (const one of s) if (one.SCL < 8) { sum += index(one.B08, one.B04); n++; } return [sum / n];',
);

/** The runner is not exported by the package, and its engine cannot be chosen there, so it is bundled by itself. */
async function bundleRunner() {
  const outDir = dataFolder('evalscript');
  const entry = { platform: 'src/node/platform.ts', load: 'src/imagery/script/load.ts' };
  await build({
    configFile: false,
    logLevel: 'warn',
    plugins: [inlineWorkers()],
    define: { PLOTPROOF_VERSION: '"bench"' },
    ssr: { noExternal: true },
    build: {
      ssr: true,
      outDir,
      emptyOutDir: true,
      lib: { entry, formats: ['es'] },
      rolldownOptions: { output: { entryFileNames: '[name].mjs', chunkFileNames: '[name]-[hash].mjs' } },
    },
  });
  await import(pathToFileURL(`${outDir}/platform.mjs`));
  return (await import(pathToFileURL(`${outDir}/load.mjs`))).loadScript;
}

export async function run(report) {
  const loadScript = await bundleRunner();
  const random = seededRandom(1);

  /** The best of three rounds, in seconds for one run. */
  async function time(text, engine, { pixels, scenes = 1, runs = 1 }) {
    const loaded = await loadScript(text, {
      sources: [{ bands: ['B04', 'B08', 'SCL'] }],
      engine: engine === 'quickjs' ? engine : undefined,
    });
    const band = (most) => new Float32Array(pixels).map(() => most * random());
    const samples = [Array.from({ length: scenes }, () => [band(0.3), band(0.6), band(11).map(Math.floor)])];
    let best = Infinity;
    for (let round = 0; round < 3; round++) {
      const start = performance.now();
      for (let i = 0; i < runs; i++) {
        const one = await loaded.start({ inputs: [{ scenes: samples[0].map(() => ({})) }] });
        await one.evaluate(samples, pixels);
        const { engine: used, reason } = await one.finish();
        if (used !== engine) throw new Error(`It ran in ${used}: ${reason}`);
      }
      best = Math.min(best, (performance.now() - start) / 1000 / runs);
    }
    loaded.close();
    return best;
  }

  for (const [name, text, size, target] of [
    ['NDVI', NDVI, { pixels: PIXELS }, { atLeast: 20 }],
    ['masked colour ramp', COLOURS, { pixels: PIXELS / 4 }],
    ['mean NDVI of 12 scenes', MEAN, { pixels: PIXELS / 8, scenes: 12 }],
  ]) {
    const compiled = await time(text, 'webassembly', { ...size, runs: 5 });
    report(`${name}: compiled`, size.pixels / compiled / 1e6, 'Mpx/s');
    report(`${name}: compiled against QuickJS`, (await time(text, 'quickjs', size)) / compiled, '×', target);
  }
  for (const engine of ['webassembly', 'quickjs']) {
    report(
      `NDVI of 100 pixels, one run after another: ${engine}`,
      1 / (await time(NDVI, engine, { pixels: 100, runs: 1000 })),
      'runs/s',
    );
  }
}
