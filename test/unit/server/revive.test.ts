import { expect, it } from 'vitest';
import { ShapedPlot } from '../../../src/plots/batch/lazy-geometry.js';
import { revivePlots } from '../../../src/plots/batch/revive.js';
import { gather } from '../../../src/plots/batch/stream.js';
import { startCheck } from '../../../src/screening/check.js';
import { withEngine } from '../../../src/zonal/engine.js';
import { sample } from '../../support/server.js';

// prettier-ignore
const box = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
const [outer, inner] = [box(-6.875, 5.62, 0.004), box(-6.874, 5.621, 0.001)];
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const point = { type: 'Point', coordinates: [-6.86, 5.63] };

it('gives stored plots the results that they would have had', async () => {
  const plots = [
    polygon(outer),
    polygon(outer, inner),
    null,
    point,
    polygon(outer.slice(0, 4)),
    polygon([0, 2, 1, 3, 0].map((corner) => outer[corner])),
    polygon(outer.map((position) => [...position, 120])),
    polygon(box(179.99, 5, 0.02).map(([x, y]) => [x > 180 ? x - 360 : x, y])),
    { type: 'MultiPolygon', coordinates: [[inner], [box(-6.86, 5.62, 0.001)]] },
    { type: 'GeometryCollection', geometries: [polygon(inner), point] },
    { type: 'LineString', coordinates: outer },
    polygon(inner),
  ].map((geometry, index) => ({ plotid: String(index), geometry, properties: { index }, declaredArea: 2 }));
  plots.push({ ...plots[0], error: { code: 'geocoded', message: 'Not its place.' } });

  const options = { layers: sample('stack.json'), stats: ['luc_emissions', 'biodiversity', 'water'], workers: 1 };
  const saved = plots.map((plot) => ({ ...plot, geometry: JSON.stringify(plot.geometry) }));
  const revived = await withEngine(options, (engine) => revivePlots(engine, saved));
  expect([0, 1, 11].map((index) => revived[index] instanceof ShapedPlot)).toEqual([true, true, true]);
  const results = async (some) =>
    (await gather((await startCheck(some, options)).features)).map(({ properties }) => properties);
  expect(await results(revived)).toEqual(await results(plots));
});
