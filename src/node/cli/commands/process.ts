import { mkdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Command } from 'commander';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import {
  COG,
  type ProcessRequest,
  type RequestedResponse,
  type ResponseFormat,
} from '../../../imagery/requests/types.js';
import { addRequestOptions, readRequest, type RequestFlags } from '../imagery-options.js';
import { writeOutput } from '../output.js';

interface Flags extends RequestFlags {
  cog?: boolean;
  allowEmpty?: boolean;
}

const FORMAT_OF_EXTENSION: Record<string, ResponseFormat | undefined> = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.tif': 'image/tiff',
  '.tiff': 'image/tiff',
  '.json': 'application/json',
};

/** The request with the formats that the flags ask for. */
function withFormats(request: ProcessRequest, named: ResponseFormat | undefined, cog = false): ProcessRequest {
  const { responses = [] } = request.output ?? {};
  if (named && responses.length > 1) {
    throw new PlotproofError(
      'invalid_option',
      `the request has ${responses.length} responses, so --out must be a folder`,
    );
  }
  if (cog && named && named !== 'image/tiff')
    throw new PlotproofError('invalid_option', '--cog needs a .tif file or a folder');
  const asked: RequestedResponse[] = responses.length > 0 || !(named || cog) ? responses : [{}];
  const changed = asked.map((response) => {
    const type = named ?? response.format?.type ?? (cog && response.identifier !== 'userdata' ? COG : undefined);
    return type
      ? { ...response, format: { ...response.format, type: cog && type === 'image/tiff' ? COG : type } }
      : response;
  });
  return { ...request, output: { ...request.output, responses: changed } };
}

async function run(file: string, flags: Flags): Promise<void> {
  const { out = '.', cog, allowEmpty } = flags;
  const named = FORMAT_OF_EXTENSION[extname(out).toLowerCase()];
  const { body, script, options } = await readRequest(file, flags);
  const { parseProcessRequest } = await import('../../../imagery/requests/schemas.js');
  const { process: processRequest } = await import('../../../imagery/process/process.js');
  const request = withFormats(parseProcessRequest({ ...body, ...script }), named, cog);
  const { responses, grid, inputs, engine, reason } = await processRequest(request, { ...options, allowEmpty });
  if (!named) {
    await mkdir(out, { recursive: true }).catch((cause: unknown) => {
      throw new PlotproofError('invalid_option', `${out}: cannot be made (${messageOf(cause).split(',')[0]})`, {
        cause,
      });
    });
  }
  const files = responses.map(({ fileName }) => (named ? out : join(out, fileName)));
  for (const [i, { bytes }] of responses.entries()) await writeOutput([bytes], files[i]);
  await writeOutput([`${JSON.stringify({ files, grid, inputs, engine, reason }, null, 2)}\n`]);
}

export function register(program: Command): void {
  addRequestOptions(program.command('process').description('Run an evalscript over imagery, and write the pictures'))
    .option('--out <file-or-folder>', 'a .png, .jpg, .tif or .json file, or a folder (default: the current one)')
    .option('--cog', 'write TIFFs as Cloud Optimized GeoTIFFs')
    .option('--allow-empty', 'render bounds that have no scene instead of refusing them')
    .action(run);
}
