import { expect } from '@esm-bundle/chai';
import { ndvi, process, statistics } from '/dist/browser/index.js';

const SAMPLE = '/dist/demo/sample/';
const collection = `${SAMPLE}imagery/catalog.json`;
/** Standing forest in the sample's north-east corner. */
const bbox = [-6.8425, 5.6425, -6.84, 5.645];
const input = { bounds: { bbox }, data: [{ type: 'sentinel-2-l2a' }] };

describe('imagery in a browser', () => {
  it('finds the fall in NDVI where forest was cleared, and none elsewhere', async () => {
    const { features } = await ndvi(`${SAMPLE}plots.geojson`, {
      collection,
      before: '2020-12-17',
      after: '2025-12-26',
    });
    const changes = features.map(({ properties }) => properties.ndvi_change.difference).sort((a, b) => a - b);
    expect(changes[0]).to.be.below(-0.1);
    expect(changes.at(-1)).to.be.closeTo(0, 1e-12);
  });

  for (const [type, tolerance] of [
    ['image/png', 0],
    ['image/jpeg', 12],
  ]) {
    it(`makes an ${type} that the browser decodes to the script's pixels`, async () => {
      const output = { width: 30, height: 20, responses: [{ format: { type } }] };
      const { responses, outputs } = await process(
        { input, output, evalscript: 'return [B08, 5 * B03, 0.1];' },
        { collection },
      );
      const context = new OffscreenCanvas(30, 20).getContext('2d');
      context.drawImage(await createImageBitmap(new Blob([responses[0].bytes])), 0, 0);
      const { data } = context.getImageData(0, 0, 30, 20);
      expect(outputs.default.bands[0][0]).to.be.within(70, 100);
      outputs.default.bands.forEach((band, channel) =>
        band.forEach((value, i) => expect(data[4 * i + channel]).to.be.closeTo(value, tolerance)),
      );
    });
  }

  it('gives statistics by area that equal the NDVI kernel', async () => {
    const ring = [[-6.8421, 5.6431], [-6.8403, 5.6428], [-6.8411, 5.6447], [-6.8421, 5.6431]]; // prettier-ignore
    const geometry = { type: 'Polygon', coordinates: [ring] };
    const evalscript = `function setup() { return { input: ['B04', 'B08', 'dataMask'], output: [{ id: 'v', bands: 1 }, { id: 'dataMask', bands: 1 }] }; }
      function evaluatePixel(s) { return { v: [index(s.B08, s.B04)], dataMask: [s.dataMask] }; }`;
    const timeRange = { from: '2025-01-01', to: '2025-12-31' };
    const aggregation = { timeRange, aggregationInterval: { of: 'P1Y' }, evalscript };
    const { data } = await statistics(
      { input: { ...input, bounds: { geometry } }, aggregation },
      { collection, weighting: 'area' },
    );
    const { features } = await ndvi(geometry, { collection, ...timeRange });
    expect(data[0].outputs.v.bands.B0.stats.mean).to.be.closeTo(features[0].properties.ndvi[0].mean, 1e-6);
  });
});
