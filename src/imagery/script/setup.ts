// Checks what a script's hooks return. It comes out of the sandbox, so it may be anything.
import { ScriptError } from './script-error.js';
import {
  MOSAICKINGS,
  SAMPLE_TYPES,
  type DataSource,
  type Mosaicking,
  type SampleType,
  type ScriptInput,
  type ScriptOutput,
} from './types.js';

const MOST_BANDS = 1000;
const MOST_OUTPUTS = 100;

export const fieldsOf = (value: unknown): Record<string, unknown> =>
  typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};

const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length <= MOST_BANDS && value.every((name) => typeof name === 'string');

function refuse(what: string, value: unknown, expected: string): never {
  throw new ScriptError(`${what} is ${JSON.stringify(value)?.slice(0, 100) ?? 'missing'}; expected ${expected}`);
}

function refuseTwins(what: string, field: string, names: string[]): void {
  const twin = names.find((name, index) => names.indexOf(name) !== index);
  if (twin !== undefined) throw new ScriptError(`two ${what} have the ${field} "${twin}"`);
}

function oneOf<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  const choice = choices.find((name) => typeof value === 'string' && name === value.toUpperCase());
  return choice ?? refuse(what, value, choices.join(', '));
}

/** An input names its data source by id, or else stands at the same position. */
function findSource(datasource: string | undefined, position: number, sources: DataSource[]): number {
  const names = sources.map(({ id }, index) => id ?? String(index));
  if (datasource === undefined && position < sources.length) return position;
  if (datasource !== undefined && names.includes(datasource)) return names.indexOf(datasource);
  const asked =
    datasource === undefined
      ? `input ${position + 1} of setup() has no data source`
      : `there is no data source "${datasource}"`;
  throw new ScriptError(`${asked}; the request has ${names.map((name) => `"${name}"`).join(', ')}`);
}

function checkBands({ bands, source }: ScriptInput, sources: DataSource[], text: string): void {
  const known = sources[source].bands;
  const unknown = bands.find((band) => !known.includes(band));
  if (unknown === undefined) return;
  const line =
    text.split(/\r\n?|\n/).findIndex((one) => one.includes(`"${unknown}"`) || one.includes(`'${unknown}'`)) + 1;
  const where = sources.length > 1 ? ` in data source "${sources[source].id ?? source}"` : '';
  const reason = `there is no band "${unknown.slice(0, 100)}"${where}; the bands are ${known.join(', ')}`;
  throw new ScriptError(reason, { line: line || undefined });
}

function readInput(value: unknown, position: number, sources: DataSource[], mosaicking: Mosaicking): ScriptInput {
  const { bands, units, datasource, metadata, ...rest } = fieldsOf(value);
  if (!isNames(bands)) refuse("an input's bands", bands, 'a list of band names');
  const perBand = Array.isArray(units) ? (units as unknown[]) : bands.map(() => units);
  if (perBand.length !== bands.length || !perBand.every((unit) => unit == null || typeof unit === 'string')) {
    refuse("an input's units", units, `one unit, or one for each of its ${bands.length} bands`);
  }
  if (datasource != null && typeof datasource !== 'string') refuse("an input's datasource", datasource, 'a string');
  const distinct = [...new Set(bands)];
  return {
    source: findSource(datasource ?? undefined, position, sources),
    key: datasource ?? String(position),
    bands: distinct,
    units: distinct.map((band) => perBand[bands.indexOf(band)]?.toUpperCase() ?? null),
    mosaicking: oneOf("an input's mosaicking", rest.mosaicking ?? mosaicking, MOSAICKINGS),
    wantsBounds: Array.isArray(metadata) && metadata.includes('bounds'),
  };
}

export function readInputs(setup: unknown, sources: DataSource[], text: string): ScriptInput[] {
  const { input, mosaicking = 'SIMPLE' } = fieldsOf(setup);
  if (typeof input !== 'object' || input === null) refuse("setup()'s input", input, 'a list of bands or of inputs');
  const entries = [input as unknown].flat();
  const names = entries.filter((entry) => typeof entry === 'string');
  const objects = entries.filter((entry) => typeof entry !== 'string');
  if (names.length > 0 || objects.length === 0) objects.unshift({ bands: names });
  const usual = oneOf('mosaicking', mosaicking, MOSAICKINGS);
  const inputs = objects.map((entry, position) => readInput(entry, position, sources, usual));
  for (const one of inputs) checkBands(one, sources, text);
  refuseTwins(
    'inputs',
    'datasource',
    inputs.map(({ key }) => key),
  );
  return inputs;
}

export function readOutput(value: unknown, defaultType: SampleType): ScriptOutput {
  const { id = 'default', bands, sampleType = defaultType, nodataValue, bandNames } = fieldsOf(value);
  if (typeof id !== 'string' || id === '' || id === 'userdata') refuse("an output's id", id, 'a name of its own');
  const count = isNames(bands) ? bands.length : bands;
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 0 || count > MOST_BANDS) {
    refuse(`the bands of output "${id}"`, bands, `a whole number up to ${MOST_BANDS}, or a list of names`);
  }
  return {
    id,
    bands: count,
    bandNames: [bands, bandNames].find((names): names is string[] => isNames(names) && names.length === count),
    sampleType: oneOf(`the sampleType of output "${id}"`, sampleType, SAMPLE_TYPES),
    nodataValue: nodataValue == null ? undefined : Number(nodataValue),
  };
}

export function readOutputs(setup: unknown, defaultType: SampleType): ScriptOutput[] {
  const { output } = fieldsOf(setup);
  const entries = [output].flat();
  if (output == null || entries.length === 0 || entries.length > MOST_OUTPUTS)
    refuse("setup()'s output", output, 'an output or a list of them');
  const outputs = entries.map((entry) => readOutput(entry, defaultType));
  refuseTwins(
    'outputs',
    'id',
    outputs.map(({ id }) => id),
  );
  return outputs;
}

export function readKept(value: unknown, sceneCount: number): number[] {
  const isPosition = (at: unknown): at is number => Number.isInteger(at) && Number(at) >= 0 && Number(at) < sceneCount;
  if (Array.isArray(value) && value.length <= 2 * sceneCount && value.every(isPosition)) return value;
  return refuse('the list of scenes', value, 'some of the scenes that were given');
}
