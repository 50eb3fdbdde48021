import { describe, expect, it } from 'vitest';
import { loadScript } from '../../../src/imagery/script/load.js';
import { BANDS, runLoaded, runScript, scriptOf } from '../../support/evalscript.js';

const PIXELS = { B04: [1, 2], B08: [3, 2] };
const sources = [{ bands: BANDS }];
const withSetup = (setup) => `function setup() { return ${setup}; } function evaluatePixel() {}`;

describe('a faulty script', () => {
  it.each([
    [scriptOf('\nreturn [1 +];'), 4, /SyntaxError: Unexpected token/],
    [scriptOf('if (s.B04 > 1)\nreturn [nir];\nreturn [0];'), 4, /ReferenceError: 'nir' is not defined/],
    [scriptOf('const a = 1;\nreturn [s.none.x];'), 4, /TypeError: cannot read property 'x' of undefined/],
    [scriptOf('if (s.B04 > 1)\nthrow "too red";\nreturn [0];'), 4, /it threw "too red"/],
    [scriptOf('\nthrow new RangeError("no");'), 4, /RangeError: no/],
    [scriptOf('\nreturn new ColorRampVisualizer().process(1);'), 4, /TypeError/],
    [`${scriptOf('return [0];')}\n\nundefined.x;`, 6, /TypeError/],
    [`${scriptOf('return [0];')}\nreturn 1;`, 5, /'return' outside of function/],
    [
      '//VERSION=3\r\nlet a = B04;\r\nreturn [a, B99];',
      3,
      /'B99' is not defined; the bands are B02, B03, B04, B08, SCL, dataMask/,
    ],
    [`\n${scriptOf('', { input: ['B04', 'B4'] })}`, 2, /no band "B4"; the bands are B02, B03, B04, B08, SCL, dataMask/],
    ['//VERSION=3\rlet a = B04;\rreturn [a, B99];', 3, /'B99' is not defined/],
    ['//VERSION=2\nfunction setup(ds) {}', 1, /written for version 2/],
  ])('names the line: %#', async (text, line, message) => {
    const error = await runScript(text, PIXELS).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'PlotproofError', code: 'script_error', line });
    expect(error.message).toMatch(message);
    expect(error.message).toContain(`line ${line}:`);
  });

  it.each([
    [' \n', /it is empty/],
    ['function setup() {}', /no function evaluatePixel/],
    ['function evaluatePixel() {}', /no function setup/],
    ['let a = B04;', /must return an array/],
    [withSetup('undefined'), /input is missing/],
    [withSetup("{ input: ['B04'] }"), /output is missing/],
    [withSetup("{ input: ['B04'], output: { bands: 1, sampleType: 'INT32' } }"), /"INT32"; expected AUTO, INT8/],
    [withSetup("{ input: ['B04'], output: { bands: 1e9 } }"), /a whole number up to 1000/],
    [withSetup("{ input: ['B04'], output: [{ bands: 1 }, { bands: 1 }] }"), /two outputs have the id "default"/],
    [withSetup("{ input: ['B04'], output: { bands: 1 }, mosaicking: 'DAY' }"), /expected SIMPLE, ORBIT, TILE/],
    [
      withSetup("{ input: [{ bands: ['B04'], units: ['DN', 'DN'] }], output: { bands: 1 } }"),
      /one unit, or one for each/,
    ],
    [withSetup("{ input: [{ datasource: 'l2a', bands: [] }], output: { bands: 1 } }"), /no data source "l2a"/],
    [
      withSetup('{ input: [{ bands: [] }, { bands: [] }], output: { bands: 1 } }'),
      /input 2 of setup\(\) has no data source/,
    ],
    [`${scriptOf('', { mosaicking: 'ORBIT' })} function preProcessScenes() {}`, /must return its argument/],
    [`${scriptOf('', { mosaicking: 'ORBIT' })} function filterScenes() { return [{}]; }`, /some of the scenes/],
  ])('names the cause: %#', async (text, message) => {
    await expect(runScript(text, PIXELS)).rejects.toThrow(message);
  });

  it('lists its outputs when another is asked for, and refuses bad limits', async () => {
    await expect(runScript(scriptOf(''), PIXELS, { outputs: ['rgb'] })).rejects.toThrow('its outputs are default');
    await expect(runScript(scriptOf(''), PIXELS, { limits: { megabytes: 1 } })).rejects.toThrow('from 16 to 2048');
    await expect(runScript(scriptOf(''), PIXELS, { limits: { ms: 1 } })).rejects.toThrow('no script limit "ms"');
  });
});

describe('a runaway script', () => {
  const soon = { stepSeconds: 0.5 };
  const small = { megabytes: 16, stepSeconds: 60 };

  it.each([
    ['a loop', 'while (true) {}', 'time', soon],
    ['a loop that catches', 'for (;;) try { for (;;); } catch {}', 'time', soon],
    ['a regular expression', "/(a+)+$/.test('a'.repeat(60) + 'b');", 'time', soon],
    ['a loop inside a built-in', 'Array.prototype.indexOf.call({ length: 2 ** 52 }, 1);', 'time', soon],
    [
      'many buffers',
      'const all = []; for (let i = 0; i < 100; i++) all.push(new Uint8Array(2 ** 20));',
      'memory',
      small,
    ],
    ['many objects', 'let list = null; for (;;) list = { list };', 'memory', small],
    ['a long text', "let text = 'x'; for (;;) text = [text, text].join('');", 'memory', small],
    ['recursion', 'const down = (n) => down(n + 1) + 1; down(0);', 'stack', small],
    ['recursion through a built-in', 'const down = () => [1].map(down); down();', 'stack', small],
    ['nested data', "JSON.parse('['.repeat(1e6));", 'stack', small],
  ])('is stopped in %s, and then works again', async (_, runaway, limit, limits) => {
    const script = await loadScript(scriptOf(`if (s.B04 > 1) { ${runaway} }\nreturn [s.B08];`), { sources, limits });
    await expect(runLoaded(script, [[PIXELS]])).rejects.toMatchObject({ code: 'script_error', limit });
    expect((await runLoaded(script, [[{ B04: [0], B08: [7] }]])).values).toEqual([[7]]);
    script.close();
  });

  it('is stopped at its top level and in its hooks', async () => {
    for (const extra of [
      'for (;;);',
      'function updateOutput() { for (;;); }',
      'function updateOutputMetadata() { for (;;); }',
    ]) {
      const running = runScript(`${scriptOf('return [0];')}\n${extra}`, PIXELS, { limits: soon });
      await expect(running).rejects.toMatchObject({ limit: 'time', line: 5 });
    }
  });

  it('cannot ask for outputs of any size', async () => {
    const text = scriptOf('return [];', { bands: 1000, input: ['B04'] });
    await expect(runScript(text, { B04: new Uint8Array(300_000) })).rejects.toThrow('would take 1145 MB');
  });

  it('leaves alone a run that is under way beside it', async () => {
    const text = `var n = 0; ${scriptOf('while (s.B04 > 1); return [++n];')}`;
    const script = await loadScript(text, { sources, limits: soon });
    const sound = runLoaded(script, [[{ B04: [0, 0, 0], B08: [0, 0, 0] }]], { block: 1 });
    await expect(runLoaded(script, [[PIXELS]])).rejects.toMatchObject({ limit: 'time' });
    expect((await sound).values).toEqual([[1, 2, 3]]);
    script.close();
  });

  it('has one allowance of time for all the blocks of a run, when compiled too', async () => {
    const text = scriptOf('let x = s.B04; for (let i = 0; i < 50; i++) x = Math.sin(x); return [x];', {
      input: ['B04'],
    });
    const script = await loadScript(text, { sources, limits: { seconds: 0.5 } });
    const run = await script.start({ inputs: [{ scenes: [] }] });
    const forEver = async () => {
      for (;;) await run.evaluate([[[new Float32Array(1000).fill(1)]]], 1000);
    };
    await expect(forEver()).rejects.toMatchObject({ limit: 'time' });
    expect((await run.finish()).engine).toBe('webassembly');
    script.close();
  });

  it('is cancelled by a signal', async () => {
    const script = await loadScript(scriptOf('while (s.B04 > 1); return [1];'), {
      sources,
      limits: { stepSeconds: 100 },
    });
    const running = runLoaded(script, [[PIXELS]], { signal: AbortSignal.timeout(300) });
    await expect(running).rejects.toMatchObject({ name: 'TimeoutError' });
    expect((await runLoaded(script, [[{ B04: [0], B08: [0] }]])).values).toEqual([[1]]);
    script.close();
  });
});

describe('the sandbox', () => {
  const userData = async (expression) => {
    const text = `${scriptOf('return [0];')} function updateOutputMetadata(a, b, out) { out.userData = ${expression}; }`;
    return (await runScript(text, PIXELS)).userData;
  };

  it('has nothing of the host', async () => {
    const names =
      'fetch XMLHttpRequest WebSocket require process self postMessage importScripts setTimeout WebAssembly std os';
    const types = await userData(
      `'${names}'.split(' ').map((name) => a.constructor.constructor('return typeof ' + name)())`,
    );
    expect(new Set(types)).toEqual(new Set(['undefined']));
  });

  it('keeps nothing from one script for the next', async () => {
    expect(await userData('Object.prototype.left = 1')).toBe(1);
    expect(await userData('typeof {}.left')).toBe('undefined');
  });

  it('tells the time in UTC', async () => {
    const zone = process.env.TZ;
    process.env.TZ = 'America/Lima';
    try {
      expect(await userData("[new Date('2023-03-01T00:30:00Z').getDate(), new Date(2023, 0, 1)]")).toEqual([
        1,
        '2023-01-01T00:00:00.000Z',
      ]);
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
  });
});
