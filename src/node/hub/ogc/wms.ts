import { Geometry } from '../../../geo/bbox-geometry.js';
import { transformPolygons } from '../../../geo/bbox-polygons.js';
import { parseProcessRequest } from '../../../imagery/requests/schemas.js';
import { quote } from '../../../plots/text/fold.js';
import { refuse } from '../errors.js';
import { processResponse } from '../process-routes.js';
import { boxIn, needed, numberIn, ogcRoute, periodIn } from './service.js';

export const WMS_ROUTE = ogcRoute('wms', 'GetMap', (call, { layers }) => {
  const { query } = call;
  const name = needed(query, 'LAYERS');
  const layer = layers.find(({ id }) => id === name);
  if (!layer) refuse(`there is no layer ${quote(name)}; there are: ${layers.map(({ id }) => id).join(', ') || 'none'}`);
  if (query.EVALSCRIPTURL) refuse('EVALSCRIPTURL is not supported; send the script in base64 as EVALSCRIPT');
  const { bbox, crs, isSwapped } = boxIn(query, needed(query, 'CRS', 'SRS'));
  const shape = query.GEOMETRY ? new Geometry(query.GEOMETRY, crs).geometry : undefined;
  const geometry = shape && isSwapped ? transformPolygons(shape, (y, x) => [x, y]) : shape;
  const data = layer.data.map(({ dataFilter, processing, ...entry }) => ({
    ...entry,
    dataFilter: {
      timeRange: periodIn(query) ?? dataFilter?.timeRange,
      maxCloudCoverage: numberIn(query, 'MAXCC') ?? dataFilter?.maxCloudCoverage,
      mosaickingOrder: query.PRIORITY ?? dataFilter?.mosaickingOrder,
    },
    processing: {
      ...processing,
      upsampling: query.UPSAMPLING ?? processing?.upsampling,
      downsampling: query.DOWNSAMPLING ?? processing?.downsampling,
    },
  }));
  const format = { type: (query.FORMAT ?? 'image/png').split(';')[0], quality: numberIn(query, 'QUALITY') };
  const request = parseProcessRequest({
    input: { bounds: { bbox, geometry, properties: { crs } }, data },
    output: { width: numberIn(query, 'WIDTH'), height: numberIn(query, 'HEIGHT'), responses: [{ format }] },
    // A plus sign that was not escaped arrives as a space.
    evalscript: query.EVALSCRIPT
      ? String(Buffer.from(query.EVALSCRIPT.replaceAll(' ', '+'), 'base64'))
      : layer.evalscript,
  });
  return processResponse(call, request);
});
