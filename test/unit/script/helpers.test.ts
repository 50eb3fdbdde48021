import { describe, expect, it } from 'vitest';
import { runScript, scriptOf } from '../../support/evalscript.js';

const rgb = (...colours) => colours.map((colour) => colour.map((channel) => channel / 255));
const TWO_STOPS = '[[200, 0xff0000], [300, 0x0000ff]]';
const AT = [0.3, 0.5, 0.8];

// An expression in x, the values of x, and what Sentinel Hub publishes for each. Then a tolerance, for ties.
const VECTORS = [
  ['index(x, 0.4)', [0.6, -0.4], [0.2, 0]],
  ['index(x, -0.5)', [0.5], [0]],
  ['inverse(x)', [2, 5], [0.5, 0.2]],
  ['inverse(x) === JAVA_DOUBLE_MAX_VAL && JAVA_DOUBLE_MAX_VAL === Number.MAX_VALUE', [0, 1], [1, 0]],
  [
    'int2rgb(x)',
    [255, 256, 65537],
    [
      [0, 0, 255],
      [0, 1, 0],
      [1, 0, 1],
    ],
  ],
  ['[rgb2int([0, 0, 255 * x]), rgb2int([0, x, 0]), rgb2int([x, 0, x])]', [1], [[255, 256, 65537]]],
  ['normalizeRGB([x, 0, 255])', [51], [[0.2, 0, 1]]],
  [
    'combine([100, 0, 0], [0, 100, 0], x)',
    [1, 0, 0.5],
    [
      [100, 0, 0],
      [0, 100, 0],
      [50, 50, 0],
    ],
  ],
  ['valueMap(x, [1, 3, 5, 7, 10], [100, 300, 500, 700, 900])', [1, 2, 5, 12], [100, 300, 500, 900]],
  ['[valueMap(x), valueInterpolate(x), colorBlend(x)]', [50], [[50, 50, 50]]],
  [
    'valueInterpolate(x, [-10, -5, 0, 5, 10], [-1000, -50, 0, 50, 1000])',
    [-11, -10, 0, 9, 11],
    [-1000, -1000, 0, 810, 1000],
  ],
  [
    'colorBlend(x, [0, 2], [[0, 4, 1], [1, 0, 1]])',
    [-1, 0.5, 3],
    [
      [0, 4, 1],
      [0.25, 3, 1],
      [1, 0, 1],
    ],
  ],
  [
    `(q => [q.fill, q.dilatedCloud, q.cirrus, q.cloud, q.cloudShadow, q.snow, q.clear, q.water, q.cloudConfidence,
      q.cloudShadowConfidence, q.snowIceConfidence, q.cirrusConfidence])(decodeL8C2Qa(x))`,
    [55052],
    [[0, 0, 1, 1, 0, 0, 0, 0, 3, 1, 1, 3]],
  ],
  [
    '(q => [q.land, q.coastline, q.dubious, q.saturatedB01, q.saturatedB21])(decodeS3OLCIQualityFlags(x))',
    [2 ** 31 + 1, 2 ** 21 + 2 ** 20],
    [
      [1, 0, 0, 0, 1],
      [0, 0, 1, 1, 0],
    ],
  ],
  [
    `new ColorMapVisualizer(${TWO_STOPS}).process(x)`,
    [199, 200, 299, 300],
    [
      [1, 0, 0],
      [1, 0, 0],
      [1, 0, 0],
      [0, 0, 1],
    ],
  ],
  ['ColorMapVisualizer.createDefaultColorMap().process(x)', [-2, 0.15, 1], rgb([0, 0, 0], [255, 255, 51], [0, 102, 0])],
  [`new ColorRampVisualizer(${TWO_STOPS}).process(x)`, [199, 250, 299], rgb([255, 0, 0], [127, 0, 127], [2, 0, 252])],
  ['new ColorRampVisualizer([[200, [1, 0, 0]], [300, [0, 0, 1]]], 0, 1).process(x)', [0.5], rgb([127, 0, 127])],
  [`new ColorRampVisualizer(${TWO_STOPS}).inverse().process(x)`, [199, 201], rgb([0, 0, 255], [2, 0, 252])],
  ['ColorGradientVisualizer.createRedTemperature(0, 1).process(x)', AT, rgb([110, 0, 0], [183, 12, 0], [255, 158, 51])],
  ['ColorGradientVisualizer.createWhiteGreen(0, 1).process(x)', [0.5, 0.8], rgb([43, 128, 0], [170, 204, 85])],
  ['ColorGradientVisualizer.createWhiteGreen(0, 1).process(x)', [0.3], rgb([0, 76, 0]), 1 / 255],
  ['ColorGradientVisualizer.createBlueRed(0, 1).process(x)', [0.3, 0.5], rgb([0, 179, 255], [128, 255, 128])],
  ['ColorGradientVisualizer.createBlueRed(0, 1).process(x)', [0.8], rgb([255, 76, 0]), 1 / 255],
  ['ColorRampVisualizer.createBlueRed(0, 1).process(x)', AT, rgb([0, 178, 255], [127, 255, 127], [255, 76, 0])],
  ['ColorRampVisualizer.createRedTemperature(0, 1).process(x)', AT, rgb([255, 110, 0], [255, 131, 0], [255, 204, 147])],
  ['ColorRampVisualizer.createWhiteGreen(0, 1).process(x)', AT, rgb([0, 102, 0], [85, 153, 0], [191, 217, 127])],
  [
    'ColorRampVisualizer.createOceanColor(0, 1).process(x)',
    [0, 0.4, 1],
    rgb([147, 0, 108], [0, 255, 215], [105, 0, 0]),
  ],
  ['new HighlightCompressVisualizer(0.1, 0.4).process(x)', [0, 0.1, 0.25, 0.376, 0.7, 1.1], [0, 0, 0.5, 0.92, 1, 1]],
  ['new HighlightCompressVisualizer(0.1, 0.4).process(x)', [0.4], [0.9259], 5e-5],
  ['new HighlightCompressVisualizerSingle(0.1, 0.4).process(x)[0]', [0.25], [0.5]],
  ['new DefaultVisualizer(0.1, 0.4).processList([x, 0.4])', [0.25], [[0.5, 1]]],
  ['new Identity().process(x)[0]', [7], [7]],
];

describe.each(['webassembly', 'quickjs'])('the helpers in %s', (engine) => {
  it.each(VECTORS)('%s', async (expression, xs, expected, tolerance = 0) => {
    const rows = expected.map((row) => [row].flat());
    const text = scriptOf(`const x = s.B04; return ${expression};`, { bands: rows[0].length, input: ['B04'] });
    const result = await runScript(text, { B04: xs }, { engine: engine === 'quickjs' ? engine : undefined });
    expect(result.engine, result.reason).toBe(engine);
    expect(result.warnings).toEqual([]);
    rows.forEach((row, pixel) =>
      row.forEach((value, band) => {
        const found = result.values[band][pixel];
        expect(Math.abs(found - value), `${found} for ${xs[pixel]}`).toBeLessThanOrEqual(tolerance + 1e-7);
      }),
    );
  });
});
