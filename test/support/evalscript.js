import { loadScript } from '../../src/imagery/script/load.js';

export const BANDS = ['B02', 'B03', 'B04', 'B08', 'SCL'];

/** A script with one FLOAT32 output, whose pixel function starts on line 3. */
export const scriptOf = (
  body,
  { bands = 1, input = ['B04', 'B08'], mosaicking = 'SIMPLE', sampleType = 'FLOAT32' } = {},
) =>
  `function setup() { return ${JSON.stringify({ input, output: { bands, sampleType }, mosaicking })}; }
function evaluatePixel(s, scenes) {
${body}
}`;

/** Runs a loaded script. `data[source]` lists its scenes, each with its bands' values and its metadata in `scene`. */
export async function runLoaded(script, data, { block = Infinity, ...request } = {}) {
  const { inputs } = script.setup;
  const { count = Object.values(data.flat()[0]).find((band) => band.length !== undefined).length } = request;
  const run = await script.start({
    inputs: inputs.map(({ source }) => ({ scenes: data[source].map(({ scene = {} }) => scene), ...request.period })),
    ...request,
  });
  const outputs = Object.fromEntries(run.outputs.map(({ id, bands }) => [id, Array.from({ length: bands }, () => [])]));
  for (let start = 0; start < count; start += block) {
    const end = Math.min(count, start + block);
    const samples = inputs.map(({ source, bands }, input) =>
      run.kept[input].map((scene) => bands.map((band) => data[source][scene][band].slice(start, end))),
    );
    const cells = await run.evaluate(samples, end - start);
    run.outputs.forEach(({ id }, output) => {
      outputs[id] = outputs[id].map((band, index) => band.concat(Array.from(cells[output][index])));
    });
  }
  return { ...(await run.finish()), outputs, values: outputs.default, run };
}

export async function runScript(text, data, { sources = [{ bands: BANDS }], engine, limits, ...request } = {}) {
  const script = await loadScript(text, { sources, engine, limits });
  try {
    return await runLoaded(script, Array.isArray(data) ? data : [[data]], request);
  } finally {
    script.close();
  }
}
