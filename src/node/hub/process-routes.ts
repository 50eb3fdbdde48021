import { LEAST_UNITS, unitsOfPicture, unitsOfStatistics } from '../../imagery/batch/processing-units.js';
import { process as runProcess } from '../../imagery/process/process.js';
import { parseProcessRequest, parseStatisticsRequest } from '../../imagery/requests/schemas.js';
import { FORMATS, type ProcessRequest, type ResponseFormat } from '../../imagery/requests/types.js';
import { statistics, type StatisticsResult } from '../../imagery/statistics/statistics.js';
import { multipartResponse, tarResponse } from './archives.js';
import { refuse } from './errors.js';
import { bodyBytes, jsonBody, jsonObject, metered, route, type Call } from './route.js';
import { optionsFor } from './sources.js';

const TARS = ['application/x-tar', 'application/tar'];
const MULTIPART = 'multipart/mixed';

/** JSON, or a form with that as `request` and the script as `evalscript`. */
async function processBody(call: Call): Promise<object> {
  const type = call.context.req.header('content-type') ?? '';
  if (!/^multipart\/form-data/i.test(type)) return jsonBody(call);
  const body = new Response(await bodyBytes(call), { headers: { 'content-type': type } });
  const form = await body.formData().catch(() => refuse('the form is malformed'));
  const text = (name: string): Promise<string> => new Response(form.get(name)).text();
  return { evalscript: await text('evalscript'), ...jsonObject(await text('request')) };
}

/** A picture's type in `Accept` outranks the format of a single response. JSON there is what HTTP libraries send unasked. */
function withAccepted(request: ProcessRequest, accepted?: string): ProcessRequest {
  const [only = {}, ...others] = request.output?.responses ?? [];
  if (!accepted?.startsWith('image/') || only.format?.type.startsWith(accepted)) return request;
  if (others.length > 0) refuse(`${accepted} holds one response; for several, accept ${TARS[0]}`);
  const format = { ...only.format, type: accepted as ResponseFormat };
  return { ...request, output: { ...request.output, responses: [{ ...only, format }] } };
}

/** Answers a process request. Bounds without a scene are rendered, as Sentinel Hub does, and a header says so. */
export function processResponse(call: Call, request: ProcessRequest, accepted?: string): Promise<Response> {
  return metered(call, async (onWarning) => {
    const result = await runProcess(request, { ...optionsFor(call, request.input.data), allowEmpty: true, onWarning });
    const { responses } = result;
    const units = Math.max(LEAST_UNITS.process, unitsOfPicture(result, responses));
    if (accepted === MULTIPART) return { units, response: multipartResponse(responses) };
    const tar = TARS.find((type) => type === accepted);
    if (tar || responses.length > 1) return { units, response: tarResponse(responses, tar ?? TARS[0]) };
    const [{ bytes, type }] = responses;
    return { units, response: new Response(bytes as Uint8Array<ArrayBuffer>, { headers: { 'content-type': type } }) };
  });
}

/** Sentinel Hub's members, and why there is no data if there is none. */
export function statisticsReply({ data, status, geometryPixelCount, message }: StatisticsResult): object {
  return {
    data: data.map(({ interval, outputs, error }) => ({ interval, outputs, error })),
    status,
    geometryPixelCount,
    message,
  };
}

export const PROCESS_ROUTES = [
  route('post', '/api/v1/process', 'Runs an evalscript over imagery', async (call) => {
    const wishes = (call.context.req.header('accept') ?? '').split(',').map((wish) => wish.split(';')[0].trim());
    const accepted = wishes.find((type) => [...FORMATS, ...TARS, MULTIPART].includes(type));
    return processResponse(call, withAccepted(parseProcessRequest(await processBody(call)), accepted), accepted);
  }),
  route('post', '/api/v1/statistics', "The statistics of an evalscript's outputs", async (call) => {
    const request = parseStatisticsRequest(await jsonBody(call));
    return metered(call, async (onWarning) => {
      const result = await statistics(request, { ...optionsFor(call, request.input.data), onWarning });
      return {
        response: Response.json(statisticsReply(result)),
        units: Math.max(LEAST_UNITS.statistics, unitsOfStatistics(result)),
      };
    });
  }),
];
