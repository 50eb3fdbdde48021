import { describe, expect, it } from 'vitest';
import { loadScript } from '../../../src/imagery/script/load.js';
import { BANDS, runLoaded, runScript, scriptOf } from '../../support/evalscript.js';

const PIXELS = { B04: [1, 2, 3], B08: [3, 2, 1], dataMask: [1, 0, 1] };
const orbit = (day, B04) => ({
  B04,
  scene: { dateFrom: `${day}T00:00:00Z`, dateTo: `${day}T23:59:59Z`, tiles: [{ date: `${day}T10:00:00Z` }] },
});
const ORBITS = [[orbit('2023-06-13', [30, 31]), orbit('2023-04-01', [20, 21]), orbit('2023-03-10', [10, 11])]];
const TEMPORAL = { input: ['B04'], mosaicking: 'ORBIT' };

describe.each(['webassembly', 'quickjs'])('in %s', (engine) => {
  async function run(text, data = PIXELS, options = {}) {
    const result = await runScript(text, data, { engine: engine === 'quickjs' ? engine : undefined, ...options });
    expect(result.engine, result.reason).toBe(engine);
    return result;
  }

  it('runs a simple script, with bands as variables', async () => {
    const { values } = await run(
      '//VERSION=3 (auto)\nlet index = B04 / 5;\nhalf = B08 / 15;\nreturn [index, half, dataMask] // rgb',
    );
    expect(values).toEqual([
      [51, 102, 153],
      [51, 34, 17],
      [255, 0, 255],
    ]);
  });

  it('takes a file saved on Windows, hooks as arrow functions, and globals that setup() sets', async () => {
    const text = `\ufeff//VERSION=3\r\nconst setup = () => (gain = 2, { input: ['B04'], output: { bands: 1, sampleType: SampleType.UINT8 } });\r
      const index = (x) => x * gain;\r\nconst evaluatePixel = ({ B04 }) => [index(B04)];\r\n`;
    expect((await run(text)).values).toEqual([[2, 4, 6]]);
  });

  it.each([
    ['AUTO', [0, 0, 0, 128, 255, 255, 255, 0, 255]],
    ['UINT8', [0, 0, 0, 1, 41, 255, 255, 0, 255]],
    ['INT8', [-128, -2, 0, 1, 41, 127, 127, 0, 127]],
    ['UINT16', [0, 0, 0, 1, 41, 310, 65535, 0, 65535]],
    ['INT16', [-32768, -2, 0, 1, 41, 310, 32767, 0, 32767]],
    ['FLOAT32', [-1e5, -2.25, 0, 0.5, Math.fround(40.6), 310, 1e5, NaN, Infinity]],
  ])('converts to %s', async (sampleType, expected) => {
    const text = scriptOf('return [s.B04];', { input: ['B04'], sampleType });
    expect((await run(text, { B04: [-1e5, -2.25, 0, 0.5, 40.6, 310, 1e5, NaN, Infinity] })).values).toEqual([expected]);
  });

  it('gives several outputs, or those asked for', async () => {
    const text = `function setup() { return { input: ['B04', 'B08', 'dataMask'], output: [
        { id: 'pair', bands: ['sum', 'gap'], sampleType: 'INT16', nodataValue: -1 },
        { id: 'red', bands: 1, sampleType: 'FLOAT32', nodataValue: NaN }, { id: 'dataMask', bands: 1, sampleType: 'UINT8' }] }; }
      function evaluatePixel(s) { return { pair: [s.B04 + s.B08, s.B04 - s.B08], red: [s.B04], dataMask: [s.dataMask] }; }`;
    const all = await run(text);
    expect(all.outputs).toEqual({
      pair: [
        [4, 4, 4],
        [-2, 0, 2],
      ],
      red: [[1, 2, 3]],
      dataMask: [[1, 0, 1]],
    });
    expect(all.run.outputs.map((output) => output.nodataValue)).toEqual([-1, NaN, undefined]);
    expect(all.run.outputs[0].bandNames).toEqual(['sum', 'gap']);
    expect((await run(text, PIXELS, { outputs: ['red'] })).outputs).toEqual({ red: [[1, 2, 3]] });
  });

  it('calls preProcessScenes, then updateOutput, then updateOutputMetadata', async () => {
    const text = `${scriptOf('return s.map((one) => one.B04);', TEMPORAL)}
      function preProcessScenes(collections) {
        collections.scenes.orbits = collections.scenes.orbits.filter((o) => new Date(o.dateFrom).getMonth() !== collections.from.getMonth()).reverse();
        return collections;
      }
      function updateOutput(output, collection) { output.default.bands = collection.scenes.length; }
      function updateOutputMetadata(scenes, input, output) {
        output.userData = { days: scenes.orbits.map((o) => o.tiles[0].date), factor: input.normalizationFactor };
      }`;
    const period = { from: '2023-04-01T00:00:00Z', to: '2023-07-01T00:00:00Z' };
    const result = await run(text, ORBITS, { period, normalizationFactor: 1e-4 });
    expect(result.run.kept).toEqual([[2, 0]]);
    expect(result.values).toEqual([
      [10, 11],
      [30, 31],
    ]);
    expect(result.userData).toEqual({ days: ['2023-03-10T10:00:00Z', '2023-06-13T10:00:00Z'], factor: 1e-4 });
  });

  it('keeps the older filterScenes and scenes[i].date', async () => {
    const text = `${scriptOf('return [s[0].B04, scenes[0].date.getMonth()];', { ...TEMPORAL, bands: 2 })}
      function filterScenes(scenes, input) { return scenes.filter((scene) => scene.date < input.to); }`;
    expect((await run(text, ORBITS, { period: { to: '2023-05-01T00:00:00Z' } })).values).toEqual([
      [20, 21],
      [3, 3],
    ]);
  });

  it('reads dates and text from the scenes inside evaluatePixel', async () => {
    const body = `let sum = 0;
      scenes.orbits.forEach((o, i) => { if (o.dateFrom.slice(5, 7) !== '04') sum += s[i].B04 * new Date(o.dateFrom).getDate(); });
      return [sum];`;
    expect((await run(scriptOf(body, TEMPORAL), ORBITS)).values).toEqual([[490, 513]]);
  });

  it('gives tiles with TILE, and an empty list without scenes', async () => {
    const text = scriptOf('return [s.length, s.length && scenes.tiles[1].cloudCoverage];', {
      input: ['B04'],
      mosaicking: 'TILE',
      bands: 2,
    });
    const tiles = [5, 60].map((cloudCoverage) => ({
      B04: [1],
      scene: { date: '2023-01-01T10:00:00Z', cloudCoverage },
    }));
    expect((await run(text, [tiles])).values).toEqual([[2], [60]]);
    expect((await run(text, [[]], { count: 1 })).values).toEqual([[0], [0]]);
  });

  it('fuses data by id and by position', async () => {
    const sources = [
      { id: 'a', bands: ['B04'] },
      { id: 'b', bands: ['SCL'] },
    ];
    const data = [ORBITS[0], [{ SCL: [4, 8] }]];
    const first = { bands: ['B04'], mosaicking: 'ORBIT' };
    const byId = scriptOf('return [s.a[2].B04 + s.b[0].SCL + scenes.a.scenes.orbits.length];', {
      input: [
        { datasource: 'b', bands: ['SCL'] },
        { datasource: 'a', ...first },
      ],
    });
    const byPosition = scriptOf("return [s['0'][2].B04 + s['1'].length];", { input: [first, { bands: ['SCL'] }] });
    expect((await run(byId, data, { sources })).values).toEqual([[17, 22]]);
    expect((await run(byPosition, data, { sources })).values).toEqual([[11, 12]]);
    expect((await run(byPosition, [data[0], []], { sources })).values).toEqual([[10, 11]]);
  });

  it('shows updateOutputMetadata what the pixels assigned', async () => {
    const text = `${scriptOf('if (s.B04 < 3) lastLow = s.B04; last = s.B08; return [0];')}
      function updateOutputMetadata(scenes, input, output) { output.userData = [lastLow, last]; }`;
    expect((await run(text, PIXELS, { block: 2 })).userData).toEqual([2, 1]);
  });

  it('warns of a wrong number of values, and of a band that setup() does not list', async () => {
    const { values, warnings } = await run(scriptOf('return s.B04 > 2 ? [1] : [2, s.B03];', { bands: 2 }));
    expect(values).toEqual([
      [2, 2, 1],
      [NaN, NaN, NaN],
    ]);
    expect(warnings).toEqual([
      'evalscript, line 3: B03 is undefined, as setup() lists only B04, B08',
      expect.stringContaining('did not return 2 values for output "default"'),
    ]);
  });
});

describe('a loaded script', () => {
  it('reports its bands, units and mosaicking', async () => {
    const input = [{ bands: ['B04', 'B04', 'SCL'], units: ['reflectance', 'DN', 'DN'], metadata: ['bounds'] }];
    const script = await loadScript(scriptOf('', { input, mosaicking: 'TILE' }), { sources: [{ bands: BANDS }] });
    expect(script.setup.inputs).toEqual([
      {
        source: 0,
        key: '0',
        bands: ['B04', 'SCL'],
        units: ['REFLECTANCE', 'DN'],
        mosaicking: 'TILE',
        wantsBounds: true,
      },
    ]);
    script.close();
    await expect(script.start({ inputs: [{ scenes: [] }] })).rejects.toThrow('has been closed');
  });

  it('keeps globals through the blocks of one run, and from every other run', async () => {
    const text = `var total = 0; const seen = [];
      ${scriptOf('total += s.B04; seen.push(s.B04); return [total];', { input: ['B04'] })}
      function updateOutputMetadata(scenes, input, output) { output.userData = seen; }`;
    const script = await loadScript(text, { sources: [{ bands: BANDS }] });
    for (let round = 0; round < 3; round++) {
      const results = await Promise.all([1, 10].map((x) => runLoaded(script, [[{ B04: [x, x, x] }]], { block: 1 })));
      expect(results.map(({ values }) => values[0])).toEqual([
        [1, 2, 3],
        [10, 20, 30],
      ]);
      expect(results[1]).toMatchObject({ userData: [10, 10, 10], engine: 'quickjs' });
      expect(results[1].reason).toMatch(/^line 4: /);
    }
    script.close();
  });

  it('hands over to QuickJS with the globals that earlier blocks left', async () => {
    const text = scriptOf('if (s.B04 > 0) kept = s.B04; return [s.B04 < 0 ? kept : 0];', { input: ['B04'] });
    expect((await runScript(text, { B04: [5, 7, 0] })).engine).toBe('webassembly');
    const result = await runScript(text, { B04: [5, 7, 0, 0, -1, 9] }, { block: 2 });
    expect(result).toMatchObject({ values: [[0, 0, 0, 0, 7, 0]], engine: 'quickjs' });
    expect(result.reason).toBe('line 3: kept is read before this pixel has set it');
  });

  it('takes user data from evaluatePixel', async () => {
    const text = scriptOf('out.userData = { last: s.B04 }; return [0];').replace(
      'scenes',
      'scenes, input, custom, out',
    );
    expect((await runScript(text, PIXELS)).userData).toEqual({ last: 3 });
  });

  it('ends an open period at its first and last scene', async () => {
    const text = `${scriptOf('return [0];', TEMPORAL)}
      function preProcessScenes(all) { period = [all.from, all.to]; return all; }
      function updateOutputMetadata(scenes, input, output) { output.userData = period; }`;
    expect((await runScript(text, ORBITS)).userData).toEqual(['2023-03-10T00:00:00.000Z', '2023-06-13T23:59:59.000Z']);
  });

  it('does not reuse one set of scenes for another', async () => {
    const script = await loadScript(scriptOf('return [scenes[0].date.getMonth()];', TEMPORAL), {
      sources: [{ bands: BANDS }],
    });
    for (const [index, month] of [5, 3, 2].entries()) {
      expect((await runLoaded(script, [[ORBITS[0][index]]])).values).toEqual([[month, month]]);
    }
    script.close();
  });
});
