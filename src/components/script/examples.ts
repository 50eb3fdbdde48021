/** Scripts to start from, for Sentinel-2's band names. */
export const EXAMPLES = {
  'true-colour': `//VERSION=3
function setup() {
  return {
    input: ['B04', 'B03', 'B02', 'dataMask'],
    output: { bands: 4 },
  };
}

function evaluatePixel(sample) {
  const gain = 5;
  const red = gain * sample.B04;
  const green = gain * sample.B03;
  const blue = gain * sample.B02;
  return [red, green, blue, sample.dataMask];
}
`,
  vegetation: `//VERSION=3
function setup() {
  return {
    input: ['B04', 'B08', 'dataMask'],
    output: { bands: 4 },
  };
}

function evaluatePixel(sample) {
  const ndvi = index(sample.B08, sample.B04);
  const colour = valueInterpolate(ndvi, [0.2, 0.6, 0.9], [
    [0.6, 0.4, 0.2],
    [0.95, 0.9, 0.6],
    [0.1, 0.4, 0.15],
  ]);
  return [colour[0], colour[1], colour[2], sample.dataMask];
}
`,
};
