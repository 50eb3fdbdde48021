/* global setup, evaluatePixel, preProcessScenes, filterScenes, updateOutput, updateOutputMetadata */
// Calls a script's hooks. This module runs inside QuickJS, beside the script, so the host trusts nothing it returns.
import * as helpers from 'helpers';

for (const [name, helper] of Object.entries(helpers)) {
  if (!name.startsWith('_')) globalThis[name] = helper;
}

/** What `begin` was told, with the scenes that the script kept. */
let run;
const outputMetadata = {};
const customData = {};

/** JSON has no NaN or Infinity, so a nodata value travels as text. */
const withNodata = (output, convert) =>
  output?.nodataValue == null ? output : { ...output, nodataValue: convert(output.nodataValue) };

export function describe() {
  if (typeof evaluatePixel !== 'function') throw new TypeError('it has setup() but no function evaluatePixel()');
  const described = setup();
  const { output } = described ?? {};
  const outputs = Array.isArray(output) ? output.map((one) => withNodata(one, String)) : withNodata(output, String);
  return {
    setup: { ...described, output: outputs },
    hasSceneHooks: [typeof preProcessScenes, typeof filterScenes, typeof updateOutput].includes('function'),
    // The fifth argument of evaluatePixel takes user data too.
    writesMetadata: typeof updateOutputMetadata === 'function' || evaluatePixel.length >= 5,
  };
}

/** What the hooks get for each input: the thing itself, or under the input's key where data are fused. */
function perInput(make) {
  return run.fusion ? Object.fromEntries(run.inputs.map((input) => [input.key, make(input)])) : make(run.inputs[0]);
}

const listName = (input) => (input.mosaicking === 'ORBIT' ? 'orbits' : 'tiles');

/** A period that the request leaves open ends at the first or last scene. */
function period({ from, to, scenes }) {
  const times = scenes.flatMap((scene) => [scene.dateFrom ?? scene.date, scene.dateTo ?? scene.date]).sort();
  return { from: new Date(from ?? times[0] ?? 0), to: new Date(to ?? times.at(-1) ?? 0) };
}

function keep(input, chosen, hook) {
  if (!Array.isArray(chosen) || !chosen.every((scene) => input.scenes[scene?.__idx])) {
    throw new TypeError(`${hook} must return some of the scenes that it was given`);
  }
  input.kept = chosen.map((scene) => input.scenes[scene.__idx]);
}

function chooseScenes() {
  const temporal = run.inputs.filter((input) => input.mosaicking !== 'SIMPLE');
  if (temporal.length === 0) return;
  if (typeof preProcessScenes === 'function') {
    const result = preProcessScenes(
      perInput((input) => ({ scenes: { [listName(input)]: input.kept.map((s) => ({ ...s })) }, ...period(input) })),
    );
    if (!result) throw new TypeError('preProcessScenes must return its argument');
    for (const input of temporal) {
      keep(input, (run.fusion ? result[input.key] : result)?.scenes?.[listName(input)], 'preProcessScenes');
    }
  }
  if (typeof filterScenes === 'function') {
    for (const input of temporal) {
      keep(input, filterScenes(sceneList(input), { ...run.inputMetadata, ...period(input) }), 'filterScenes');
    }
  }
}

/** Older scripts read `scenes[i].date`, newer ones `scenes.orbits[i]` or `scenes.tiles[i]`. */
function sceneList(input) {
  if (input.mosaicking === 'SIMPLE') return [];
  const list = input.kept.map((scene) => ({ ...scene, date: new Date(scene.date ?? scene.tiles?.[0].date ?? NaN) }));
  list[listName(input)] = input.kept;
  return list;
}

export function begin(spec) {
  run = spec;
  for (const input of run.inputs) {
    input.scenes.forEach((scene, position) => (scene.__idx = position));
    input.kept = input.scenes;
  }
  chooseScenes();
  const outputs = Object.fromEntries(run.outputs.map((output) => [output.id, withNodata(output, Number)]));
  if (typeof updateOutput === 'function') {
    updateOutput(
      outputs,
      perInput((input) => ({ scenes: sceneList(input) })),
    );
  }
  run.scenes = perInput((input) =>
    run.fusion ? { scenes: sceneList(input), [listName(input)]: input.kept } : sceneList(input),
  );
  return {
    kept: run.inputs.map((input) => input.kept.map((scene) => scene.__idx)),
    outputs: run.outputs.map(({ id }) => withNodata(outputs[id], String)),
  };
}

/** The arguments of `evaluatePixel` after the samples. */
export const pixelArguments = () => [run.scenes, run.inputMetadata, customData, outputMetadata];

/** A function that builds one pixel's samples from the planes. Literals are what QuickJS builds fastest. */
function sampleBuilder() {
  let plane = 0;
  const sources = run.inputs.map((input) => {
    const samples = input.kept.map(
      () => `{${input.bands.map((band) => `${JSON.stringify(band)}: p[${plane++} * n + i]`)}}`,
    );
    if (run.fusion) return `${JSON.stringify(input.key)}: [${samples}]`;
    return input.mosaicking === 'SIMPLE' ? samples[0] : `[${samples}]`;
  });
  return new Function('p', 'n', 'i', `return ${run.fusion ? `{${sources}}` : sources[0]}`);
}

/** How many values a simple script returns: the most that it gives for a few made-up pixels. */
export function countBands(bands) {
  const errors = [];
  const counts = [(i) => 0.1 + 0.05 * i, (i) => 0.6 / (1 + i), () => 1, () => 0].map((valueOf) => {
    try {
      const result = evaluatePixel(
        Object.fromEntries(bands.map((band, i) => [band, band === 'dataMask' ? 1 : valueOf(i)])),
      );
      const values = result?.default ?? result;
      return typeof values === 'number' ? 1 : (values?.length ?? 0);
    } catch (error) {
      errors.push(error);
      return 0;
    }
  });
  if (Math.max(...counts) > 0) return Math.max(...counts);
  throw errors.length > 0 ? errors[0] : new TypeError('a script without setup() must return an array of values');
}

export function reserve(bytes) {
  new ArrayBuffer(bytes + 4096);
}

/**
 * Evaluates `count` pixels, given and returned as planes of doubles. After the output planes comes one number
 * for each wanted output: 1 if some pixel had the wrong number of values.
 */
export function evaluate({ count, wanted }, buffer) {
  const planes = new Float64Array(buffer);
  const size = count * wanted.reduce((sum, output) => sum + output.bands, 0);
  const results = new Float64Array(size + wanted.length);
  const samplesAt = (run.samplesAt ??= sampleBuilder());
  const { scenes, inputMetadata } = run;
  for (let pixel = 0; pixel < count; pixel++) {
    const result = evaluatePixel(samplesAt(planes, count, pixel), scenes, inputMetadata, customData, outputMetadata);
    const isKeyed = typeof result === 'object' && result !== null && result.length === undefined;
    for (let i = 0, at = pixel; i < wanted.length; i++) {
      const { id, bands, isMain } = wanted[i];
      let values = isKeyed ? result[id] : isMain ? result : undefined;
      if (typeof values !== 'object' || values === null) values = values == null ? [] : [values];
      if (values.length !== bands) results[size + i] = 1;
      for (let band = 0; band < bands; band++, at += count) results[at] = values[band];
    }
  }
  return results.buffer;
}

export function finish() {
  if (typeof updateOutputMetadata === 'function') updateOutputMetadata(run.scenes, run.inputMetadata, outputMetadata);
  return outputMetadata.userData ?? null;
}
