import { describe, expect, it } from 'vitest';
import { runScript, scriptOf } from '../../support/evalscript.js';
import { DIGITS, generateScript, seededRandom } from '../../support/script-generator.js';

/** For a longer search, set PLOTPROOF_SCRIPT_SEEDS to a range such as 1000-5000. */
const [FIRST, LAST] = (process.env.PLOTPROOF_SCRIPT_SEEDS ?? '1-50').split('-').map(Number);
const AWKWARD = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2.5,
  0.49999999999999994,
  255,
  2 ** 31,
  -(2 ** 31),
  2 ** 53,
  1e-320,
  NaN,
  Infinity,
  -Infinity,
];

function randomScenes(seed, count) {
  const random = seededRandom(seed);
  const band = (usual) =>
    Array.from({ length: count }, () => (random() < 0.2 ? AWKWARD[Math.floor(random() * AWKWARD.length)] : usual()));
  const scene = () => ({
    B04: band(random),
    B08: band(() => 4 * random() - 2),
    SCL: band(() => Math.floor(6 * random())),
  });
  return [[scene(), scene(), scene()]];
}

async function inBothEngines(text, data) {
  return [await runScript(text, data), await runScript(text, data, { engine: 'quickjs' })];
}

describe('compiled code', () => {
  it('gives the very bits that QuickJS gives, for generated scripts', { timeout: 3_600_000 }, async () => {
    const fallbacks = [];
    for (let seed = FIRST; seed <= LAST; seed++) {
      const text = generateScript(seed);
      const [compiled, interpreted] = await inBothEngines(text, randomScenes(seed, 61));
      if (compiled.engine !== 'webassembly') fallbacks.push(`${seed}: ${compiled.reason}`);
      expect(compiled.values, `seed ${seed}:\n${text}`).toEqual(interpreted.values);
    }
    expect(fallbacks.length, fallbacks.join('\n')).toBeLessThanOrEqual(0.05 * (LAST - FIRST + 1));
  });

  it('gives those bits for every exact operation on every pair of awkward numbers', async () => {
    const operations = [
      ...'+ - * / % & | ^ << >> >>> < <= > >= == != && || ??'.split(' ').map((operator) => `(x ${operator} y)`),
      ...'abs sqrt floor ceil round trunc sign fround min max'.split(' ').map((name) => `Math.${name}(x, y)`),
      ...[
        '-x',
        '~x',
        '!x',
        'isNaN(x)',
        'isFinite(x)',
        'Number.isInteger(x)',
        '[x].includes(y)',
        '[x].indexOf(y)',
        '+[x]',
      ],
    ];
    const text = scriptOf(`const x = s.B04, y = s.B08; return digits(${operations});`, {
      bands: 3 * operations.length,
    });
    const pairs = { B04: AWKWARD.flatMap((x) => AWKWARD.map(() => x)), B08: AWKWARD.flatMap(() => AWKWARD) };
    const [compiled, interpreted] = await inBothEngines(`${text}\n${DIGITS}`, pairs);
    expect(compiled.engine).toBe('webassembly');
    expect(compiled.values).toEqual(interpreted.values);
  });

  const unary = 'sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p log2 log10 cbrt'.split(
    ' ',
  );
  const calls = [
    ...unary.map((name) => `Math.${name}(x)`),
    ...['Math.atan2(x, y)', 'Math.pow(x, y)', 'x ** 2', 'y ** 3', 'Math.hypot(x, y)', 'Math.hypot(x, y, 2)'],
  ];

  it('is within 2 units in the last place of QuickJS for transcendental functions', async () => {
    const body = `const x = s.B08, y = s.B04; return digits(${calls});`;
    const results = await inBothEngines(
      `${scriptOf(body, { bands: 3 * calls.length })}\n${DIGITS}`,
      randomScenes(1, 2000),
    );
    expect(results[0].engine).toBe('webassembly');
    calls.forEach((call, index) => {
      const [ours, theirs] = results.map(({ values }) => {
        const [high, middle, low] = values.slice(3 * index);
        return high.map((value, pixel) => (Number.isFinite(value) ? value + (middle[pixel] + low[pixel]) : value));
      });
      const units = ours.map((value, pixel) =>
        Object.is(value, theirs[pixel])
          ? 0
          : Math.abs(value - theirs[pixel]) / 2 ** (Math.floor(Math.log2(Math.abs(value))) - 52),
      );
      expect(Math.max(...units), call).toBeLessThanOrEqual(2);
    });
  });

  it.each([
    [
      'a class',
      'class Gain { constructor(k) { this.k = k; } of(x) { return this.k * x; } } const g = new Gain(2);',
      'g.of(s.B04)',
    ],
    ['a replaced built-in', 'Math.abs = (x) => x + 1;', 'Math.abs(s.B08)'],
    ['a table by class', 'const weights = { 0: 0.5, 4: 2 };', 'weights[s.SCL] ?? -1'],
    [
      'for…in',
      'const k = { B08: 2, B04: 3 }; function f(s) { let t = 0; for (const b in k) t = t / 2 + k[b] * s[b]; for (var i in [t, t]) t += i.length + +i; for (i in s) t = t / 2 + s[i]; return t; }',
      'f(s)',
    ],
    ['a typed array', 'const table = new Uint8Array([9, 8, 7]);', 'table[s.SCL]'],
    ['a band by name', "const name = 'B' + '04';", 's[name]'],
    ['bounded recursion', 'const power = (x, n) => (n === 0 ? 1 : x * power(x, n - 1));', 'power(s.B04, 5)'],
    [
      'an open loop',
      'function halvings(x) { let n = 0; while (true) { if (!(x > 1 && x < 1e6)) return n; x /= 2; n++; } }',
      'halvings(s.SCL)',
    ],
    [
      'dates',
      "const cut = new Date('2021-01-01');",
      "new Date('2021-03-04T00:00:00Z') > cut ? s.B04 * (new Date(864e5) - cut) : 0",
    ],
    ['text', "const day = '2021-03-04';", "s.B04 * parseInt(day.split('-')[1]) + day.length"],
  ])('handles %s', async (_, top, expression) => {
    const text = `${scriptOf(`return [${expression}];`, { input: ['B04', 'B08', 'SCL'] })}\n${top}`;
    const [compiled, interpreted] = await inBothEngines(text, randomScenes(2, 41));
    expect(compiled.engine, compiled.reason).toBe('webassembly');
    expect(compiled.values).toEqual(interpreted.values);
  });

  it.each([
    [
      'const a = []; if (s.B04 > 0.5) a.push(1); a.push(2); return a.slice(0, 1);',
      'line 3: an array whose length depends on the pixel',
    ],
    ['try { return [s.a.b]; } catch { return [s.B04]; }', 'line 3: try statement'],
    ['return [+s.B04.toFixed(1)];', 'line 3: a method of a number'],
    [
      'let n = 0; while (n < 100 * s.B04 && n < 200) n++; return [n];',
      'line 3: a loop whose length depends on the pixel',
    ],
    ['return [[s.B04, s.B08, 1].sort((a, b) => a - b)[1]];', 'line 3: it sorts NaN'],
    ['return [[s.B04, 10, 9].sort()[1]];', 'line 3: sorting by something other'],
    ['return [trap.x];} const trap = new Proxy({ x: 1 }, { get: () => 2 }); {', 'it uses Proxy'],
    ['last = s.B04; return [globalThis.last];', 'line 3: the value of globalThis'],
    ['return [next()];} const next = ((n) => () => n++)(0); {', 'line 3: a call of a closure'],
  ])('leaves to QuickJS, and says why: %s', async (body, reason) => {
    const [chosen, interpreted] = await inBothEngines(scriptOf(body), randomScenes(3, 201));
    expect(chosen).toMatchObject({
      engine: 'quickjs',
      reason: expect.stringContaining(reason),
      values: interpreted.values,
    });
  });
});
