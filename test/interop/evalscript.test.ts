import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { runScript, scriptOf } from '../support/evalscript.js';
import { python } from '../support/python.js';
import { hasShared, shared } from '../support/shared.js';

const NDVI = 'index(s.B08, s.B04)';
const COLOURS = `valueInterpolate(${NDVI}, [-1, 0.1, 0.35, 0.6, 1],
  [[0.1, 0.1, 0.3], [0.9, 0.85, 0.7], [0.6, 0.7, 0.3], [0.2, 0.5, 0.2], [0, 0.25, 0.05]])`;
const PICTURE = { input: ['B02', 'B03', 'B04'], bands: 3, sampleType: 'AUTO' };
const SERIES = { input: [{ bands: ['B04', 'B08', 'dataMask'] }], mosaicking: 'ORBIT' };
const RATIO = 'function ratio(one) { return (one.B08 - one.B04) / (one.B08 + one.B04); }';
const FUSED = [
  { id: 'optical', bands: ['B02', 'B03', 'B04'] },
  { id: 'classes', bands: ['SCL'] },
];
const clearOnly = (optical, classes) =>
  `const [one] = ${optical}, kind = ${classes}[0].SCL; return kind >= 2 && kind <= 7 ? [one.B04, one.B03, one.B02] : [0, 0, 0];`;

// The name of numpy's result, the script, and the scenes of each data source.
const CASES = [
  ['true colour', scriptOf('return [s.B04, s.B03, s.B02];', PICTURE), ['recent']],
  ['true colour', 'return [B04, B03, B02];', ['recent']],
  [
    'from digital numbers',
    `let k = 1 / 2000; ${scriptOf('return [k * s.B04, k * s.B03, k * s.B02];', PICTURE)}`,
    ['numbers'],
  ],
  ['brightened', scriptOf('return [s.B04, s.B03, s.B02].map((v) => 2.5 * v - 0.07);', PICTURE), ['recent']],
  ['ndvi', scriptOf(`return [${NDVI}];`), ['recent']],
  ['colour map', scriptOf(`return ${COLOURS};`, { bands: 3 }), ['recent']],
  [
    'cloudless colour map',
    scriptOf(`if ([8, 9, 10].includes(s.SCL)) return [0, 0, 0]; return ${COLOURS};`, {
      ...PICTURE,
      input: ['B04', 'B08', 'SCL'],
    }),
    ['cloudy'],
  ],
  [
    'mean ndvi',
    `${RATIO} ${scriptOf('var total = 0, n = 0; for (var i = 0; i < s.length; i++) { if (s[i].dataMask) { total += ratio(s[i]); n++; } } return [total / n];', SERIES)}`,
    ['series'],
  ],
  [
    'change',
    `${RATIO} ${scriptOf('return [ratio(s[1]) - ratio(s[0])];', SERIES)}
    function preProcessScenes(all) {
      all.scenes.orbits = all.scenes.orbits.filter(({ dateFrom }) => /^2017-0(5-23|7-12)/.test(dateFrom));
      return all;
    }`,
    ['series'],
  ],
  [
    'fused',
    scriptOf(clearOnly('s.optical', 's.classes'), {
      ...PICTURE,
      input: FUSED.toReversed().map(({ id, bands }) => ({ datasource: id, bands })),
    }),
    ['recent', 'earlier'],
  ],
  [
    'fused',
    scriptOf(clearOnly("s['0']", "s['1']"), { ...PICTURE, input: FUSED.map(({ bands }) => ({ bands })) }),
    ['recent', 'earlier'],
  ],
  [
    'fused',
    scriptOf(clearOnly("s['0']", "s['1']"), {
      ...PICTURE,
      input: FUSED.map(({ bands }) => ({ bands, mosaicking: 'ORBIT' })),
    }),
    ['both', 'earlier'],
  ],
];

describe.skipIf(!hasShared)('evalscripts on real Sentinel-2 scenes', () => {
  let peer;
  beforeAll(() => {
    const program = new URL('evalscript-numpy.py', import.meta.url).pathname;
    const json = execFileSync(python(), [program, shared('data')], {
      maxBuffer: 2 ** 28,
      encoding: 'utf8',
    });
    peer = JSON.parse(json, (_, value) =>
      value?.doubles ? new Float64Array(Uint8Array.from(Buffer.from(value.doubles, 'base64')).buffer) : value,
    );
  });

  describe.each(['webassembly', 'quickjs'])('in %s', (engine) => {
    const forced = engine === 'quickjs' ? engine : undefined;

    it.each(CASES)('give what numpy gives: %s', async (name, text, scenes) => {
      const data = scenes.map((key) => peer.scenes[key]);
      const result = await runScript(text, data, {
        engine: forced,
        sources: data.length > 1 ? FUSED : undefined,
        block: 5000,
      });
      expect(result.engine, result.reason).toBe(engine);
      expect(result.values).toHaveLength(peer.expected[name].length);
      peer.expected[name].forEach((band, index) => {
        expect(new Set(band).size).toBeGreaterThan(10);
        const found = result.values[index];
        expect(found).toHaveLength(band.length);
        expect(
          found.filter((value, pixel) => !Object.is(value, band[pixel]) && !(Math.abs(value - band[pixel]) < 1e-7)),
        ).toEqual([]);
      });
    });

    it("give sen2r's NDVI to 1e-4", async () => {
      const { values } = await runScript(scriptOf(`return [${NDVI}];`), [peer.scenes.recent], { engine: forced });
      const gaps = values[0]
        .map((value, pixel) => Math.abs(value - peer.sen2r[pixel]))
        .filter((_, pixel) => !Number.isNaN(peer.sen2r[pixel]));
      expect(gaps.length).toBeGreaterThan(500);
      expect(Math.max(...gaps)).toBeLessThanOrEqual(1e-4);
    });
  });
});
