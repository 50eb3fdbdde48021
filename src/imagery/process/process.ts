import { PlotproofError } from '../../core/errors.js';
import { NoScene } from '../collections/catalog.js';
import { Renderer } from '../requests/renderer.js';
import { areaFor, parseProcessRequest } from '../requests/schemas.js';
import type {
  ProcessRequest,
  RequestedResponse,
  RequestOptions,
  ResponseFormat,
  UsedInput,
} from '../requests/types.js';
import { describeGrid, placeOf, type Area, type ResultGrid } from '../sampling/area.js';
import { coverOf } from '../sampling/cover.js';
import type { ScriptEngine, ScriptOutput } from '../script/types.js';
import { assertFits, encodeOutput, EXTENSIONS, misfit, writeJson, type ProcessOutput } from './encode.js';

export interface ProcessOptions extends RequestOptions {
  /** Renders bounds that have no scene, with `dataMask` 0, instead of refusing them. */
  allowEmpty?: boolean;
}

export interface ProcessResponse {
  identifier: string;
  type: ResponseFormat;
  /** The identifier with the format's extension. */
  fileName: string;
  bytes: Uint8Array;
}

export interface ProcessResult {
  /** The files that the request asks for, in its order. */
  responses: ProcessResponse[];
  /** The pixels of the outputs that were asked for, by id. */
  outputs: Record<string, ProcessOutput>;
  /** What the script's `updateOutputMetadata` set, or null. */
  userData: unknown;
  grid: ResultGrid;
  inputs: UsedInput[];
  engine: ScriptEngine;
  /** Why the script was not compiled. */
  reason?: string;
}

/** A request whose script, collections and rasters stay open. Runs may overlap. */
export interface PreparedProcess {
  /** The outputs that are asked for, as the script's `setup` gives them. */
  outputs: ScriptOutput[];
  /** Without an area, that of the request. An area without a size takes the request's. */
  run(area?: Area): Promise<ProcessResult>;
  /** As `run`, without making files. */
  render(area?: Area): Promise<Omit<ProcessResult, 'responses'>>;
  close(): Promise<void>;
}

const USER_DATA = 'userdata';

type Wanted = { identifier: string } & Pick<RequestedResponse, 'format'>;

function responsesOf(asked: RequestedResponse[] = [], outputs: ScriptOutput[]): Wanted[] {
  if (asked.length === 0) return outputs.map(({ id }) => ({ identifier: id }));
  const refuse = (cause: string): Error => new PlotproofError('invalid_option', `output.responses: ${cause}`);
  const seen = new Set<string>();
  return asked.map(({ identifier = outputs.length === 1 ? outputs[0].id : 'default', format }) => {
    if (seen.has(identifier)) throw refuse(`"${identifier}" is asked for twice`);
    seen.add(identifier);
    const output = outputs.find(({ id }) => id === identifier);
    if (!output && identifier !== USER_DATA) {
      throw refuse(
        `the script has no output "${identifier}"; it has: ${[...outputs.map(({ id }) => id), USER_DATA].join(', ')}`,
      );
    }
    if (!output && format && format.type !== 'application/json') throw refuse('userdata is application/json');
    if (output && format) assertFits(format.type, output.sampleType, output.bands);
    return { identifier, format };
  });
}

async function respond(
  { identifier, format }: Wanted,
  result: Omit<ProcessResult, 'responses'>,
): Promise<ProcessResponse> {
  const output = Object.hasOwn(result.outputs, identifier) ? result.outputs[identifier] : undefined;
  const type = !output
    ? 'application/json'
    : (format?.type ?? (misfit('image/png', output.sampleType, output.bands.length) ? 'image/tiff' : 'image/png'));
  const bytes = output
    ? await encodeOutput(output, result.grid, { ...format, type })
    : writeJson(result.userData ?? {});
  // A script names its outputs, and must not be able to name a path.
  return { identifier, type, fileName: `${identifier.replace(/[^\p{L}\p{N}_-]/gu, '_')}.${EXTENSIONS[type]}`, bytes };
}

/** Checks a request and its script against the collections, and gets ready to run it. */
export async function prepareProcess(body: ProcessRequest, options: ProcessOptions = {}): Promise<PreparedProcess> {
  const { input, output, evalscript } = parseProcessRequest(body);
  const renderer = await Renderer.open({ data: input.data, evalscript, sampleType: 'AUTO', overviews: true }, options);
  let wanted: Wanted[];
  try {
    wanted = responsesOf(output?.responses, renderer.script.setup.outputs);
  } catch (error) {
    await renderer.close();
    throw error;
  }
  const declared = renderer.script.setup.outputs.filter(({ id }) => wanted.some(({ identifier }) => identifier === id));

  const render: PreparedProcess['render'] = async (other) => {
    const area = areaFor(input, output, other);
    const canvas = renderer.canvas(await placeOf(area), area);
    const selection = await renderer.select(canvas);
    const lacks = renderer.lacks(selection);
    const needsScenes = selection.length > 0 && !options.allowEmpty;
    if (needsScenes && lacks.length === selection.length) throw new NoScene(lacks.join('; '));
    for (const lack of lacks) renderer.warn(lack);
    const { outputs, ...report } = await renderer.render({
      canvas,
      selection,
      needsScenes,
      cover: coverOf(renderer.kernels, canvas),
      outputs: declared.map(({ id }) => id),
      onPixels: (done) => options.onProgress?.({ stage: 'rendering', done, total: canvas.width * canvas.height }),
    });
    const entries = outputs.map(
      ({ id, cells, sampleType, nodataValue }) => [id, { bands: cells, sampleType, nodataValue }] as const,
    );
    return { ...report, outputs: Object.fromEntries(entries), grid: describeGrid(canvas) };
  };

  return {
    outputs: declared,
    render,
    async run(area) {
      const result = await render(area);
      return { responses: await Promise.all(wanted.map((response) => respond(response, result))), ...result };
    },
    close: () => renderer.close(),
  };
}

/** Runs an evalscript over imagery, as Sentinel Hub's Process API does. */
export async function process(request: ProcessRequest, options: ProcessOptions = {}): Promise<ProcessResult> {
  const prepared = await prepareProcess(request, options);
  return prepared.run().finally(() => prepared.close());
}
