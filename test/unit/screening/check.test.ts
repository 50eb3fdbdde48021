import { describe, expect, test } from 'vitest';
import { geometryArea } from '../../../src/geo/area.js';
import { loadCrs } from '../../../src/geo/epsg.js';
import { check } from '../../../src/index.js';
import { Cover, renderLayers } from '../../../src/screening/render.js';
import { at, box, plots, polygon, propertiesOf, ring } from '../../support/shapes.js';
import { raster } from '../../support/tiff.js';

/** Cells of about 0.0123 ha. */
const GRID = [[10, 5], 0.0001];
const cells = (left, top, right, bottom) => box(left, top, right, bottom, ...GRID);
const hectares = (...bounds) => expect.closeTo(geometryArea(cells(...bounds)), 6);
const map = (valueAt, options = {}, Cells = Uint16Array) =>
  raster(Cells, 100, 100, valueAt, { cell: GRID[1], nodata: 999, ...options });
const within = (left, top, right, bottom, value = 1) => (x, y) => (x >= left && x < right && y >= top && y < bottom ? value : 0); // prettier-ignore
const forest = (valueAt = () => 1, more = {}) => ({ id: 'forest', role: 'forest', source: map(valueAt), ...more });
const YEARS = { dates: { encoding: 'year', offset: 2000 }, covers: ['2001-01-01', '2024-12-31'] };
const loss = (valueAt, more = {}) => ({ id: 'loss', role: 'loss', source: map(valueAt), ...YEARS, ...more });
const one = async (plot, layers, options) =>
  propertiesOf(await check(plots(plot), { layers: { layers }, to: '2025-12-31', ...options }))[0];
const large = cells(0, 0, 50, 50);

describe('the rule', () => {
  test.each([
    ['no loss', large, [0, 0], 'no deforestation', null, /No loss is mapped from 2021-01-01 to 2024-12-31/],
    ['under 0.1 ha', large, [8, 1], 'non-critical', 'medium', /below the critical thresholds/],
    ['0.1 ha with high confidence', large, [9, 1], 'critical', 'high', /with high confidence/],
    ['0.1 ha on the edge', cells(0, 0.5, 50, 50), [30, 1], 'non-critical', 'medium', /below the critical/],
    [
      '0.1 ha on the edge and a tenth of the plot',
      cells(0, 0.5, 30, 4),
      [30, 1],
      'critical',
      'medium',
      /10% of the plot/,
    ],
    ['0.5 ha on the edge', cells(0, 0.5, 90, 50), [90, 1], 'critical', 'medium', /0\.5 ha or more/],
  ])('%s', async (_, plot, [columns, rows], alert, confidence, reason) => {
    const found = await one(plot, [forest(), loss(within(0, 0, columns, rows, 22))]);
    expect(found).toMatchObject({
      deforestation_alert: alert,
      confidence,
      reason: expect.stringMatching(reason),
      incomplete: false,
    });
  });

  test('only loss on forest counts, cell by cell', async () => {
    const found = await one(large, [forest(within(0, 0, 10, 50)), loss(within(8, 0, 30, 2, 23))]);
    expect(found).toMatchObject({
      area: hectares(0, 0, 50, 50),
      forest_area: hectares(0, 0, 10, 50),
      noncompliance_area: hectares(8, 0, 10, 2),
      loss_by_year: { 2023: hectares(8, 0, 10, 2) },
      layers: { loss: { area: hectares(8, 0, 30, 2) } },
      deforestation_start: '2023-01-01',
      deforestation_end: '2023-12-31',
      last_observed: '2024-12-31',
      rule: 'plotproof-1',
    });
  });

  test('a second loss layer adds a point, and one that disagrees lowers the agreement', async () => {
    const layers = [forest(), loss(within(0, 0, 9, 1, 22)), loss(within(0, 0, 9, 1, 21), { id: 'b' })];
    expect(await one(large, layers)).toMatchObject({
      agreement: 1,
      confidence: 'very high',
      loss_by_year: { 2021: hectares(0, 0, 9, 1) },
    });
    expect((await one(large, [...layers, loss(() => 0, { id: 'c' })])).agreement).toBeCloseTo(0.75, 9);
  });

  test('changed thresholds are named in the result', async () => {
    const found = await one(large, [forest(), loss(within(0, 0, 1, 1, 22))], { rule: { criticalArea: 0.01 } });
    expect(found).toMatchObject({ deforestation_alert: 'critical', rule: 'plotproof-1 criticalArea=0.01' });
  });

  test('a point is a circle of its declared area, else of 4 ha', async () => {
    const point = (properties) => ({
      type: 'Feature',
      properties,
      geometry: { type: 'Point', coordinates: at(50, 50, ...GRID) },
    });
    const result = await check([point({ area_ha: 1.5, farmer: 'x' }), point({})], {
      layers: { layers: [forest(), loss(() => 22)] },
    });
    expect(propertiesOf(result)).toMatchObject([
      { area: 1.5, area_source: 'declared', noncompliance_area: 1.5, metadata: { farmer: 'x' } },
      { area: 4, area_source: 'assumed', noncompliance_area: 4 },
    ]);
  });
});

describe('the window', () => {
  const layers = [forest(), loss((x, y) => (y === 0 && x < 6 ? 19 + x : 0))];

  test('a year counts if any of its days is inside', async () => {
    const found = await one(large, layers, { from: '2022-12-31', to: '2023-01-01' });
    expect(Object.keys(found.loss_by_year)).toEqual(['2022', '2023']);
  });

  test('loss up to 2020 is reported apart', async () => {
    const found = await one(cells(0, 0, 2, 1), layers, { from: '2020-12-31' });
    expect(found).toMatchObject({
      deforestation_alert: 'no deforestation',
      earlier_loss_by_year: { 2020: hectares(0, 0, 1, 1) },
    });
  });

  test.each([
    [{ encoding: 'days', epoch: '2018-12-31' }, 1200, '2022-04-14'],
    [{ encoding: 'dayOfYear', year: 2024 }, 60, '2024-02-29'],
    [{ encoding: 'yyddd' }, 23032, '2023-02-01'],
    [{ encoding: 'confidenceDays' }, 32600, '2022-02-12'],
    [{ encoding: 'confidenceDays' }, 21847, null],
    [{ encoding: 'confidenceDays', minConfidence: 3 }, 22600, null],
  ])('%j reads %d as %s', async (dates, value, day) => {
    expect(await one(large, [forest(), loss(() => value, { dates })])).toMatchObject({
      deforestation_start: day,
      deforestation_end: day,
    });
  });
});

describe('land that was not seen is never cleared', () => {
  const none = loss(() => 0);

  test.each([
    ['the forest layer has no data', [forest(within(0, 0, 50, 1, 999)), none], [0, 0, 50, 1]],
    ['the loss layer has no data on forest', [forest(), loss(within(0, 0, 50, 2, 999))], [0, 0, 50, 2]],
    [
      'the loss layer ends before the cut-off',
      [forest(), loss(() => 0, { covers: ['2001-01-01', '2020-12-31'] })],
      [0, 0, 50, 50],
    ],
    ['the loss values are no possible dates', [forest(), loss(() => 2022)], [0, 0, 50, 50]],
    ['there is no loss layer', [forest()], [0, 0, 50, 50]],
    ['there is no forest layer', [none], [0, 0, 50, 50]],
  ])('%s', async (_, layers, unobserved) => {
    expect(await one(large, layers)).toMatchObject({
      deforestation_alert: null,
      unobserved_area: hectares(...unobserved),
    });
  });

  test('up to 1% may be unobserved, and land without forest needs no loss layer', async () => {
    expect((await one(large, [forest(within(0, 0, 24, 1, 999)), none])).deforestation_alert).toBe('no deforestation');
    expect((await one(large, [forest(() => 0), loss(() => 999)])).deforestation_alert).toBe('no deforestation');
  });

  test.each([
    [[90, 0, 110, 10], [100, 0, 110, 10]], // prettier-ignore
    [[9000, 0, 9010, 10], [9000, 0, 9010, 10]], // prettier-ignore
  ])('a plot at %j reaches beyond the rasters', async (plot, outside) => {
    expect(await one(cells(...plot), [forest(), none])).toMatchObject({
      deforestation_alert: null,
      unobserved_area: hectares(...outside),
    });
  });

  test('a layer that cannot be read is named, and what the others found stands', async () => {
    const warnings = [];
    const broken = { ...none, id: 'broken', source: 'no/such/file.tif' };
    const options = { onWarning: (message) => warnings.push(message) };
    expect(await one(large, [forest(), broken], options)).toMatchObject({
      deforestation_alert: null,
      incomplete: true,
      unread_layers: ['broken'],
    });
    expect(warnings).toEqual([expect.stringMatching(/broken.*file\.tif: no such file/)]);
    expect(await one(large, [forest(), broken, loss(() => 22)])).toMatchObject({
      deforestation_alert: 'critical',
      incomplete: true,
    });
  });

  test('a self-crossing plot gets no alert', async () => {
    const bowTie = polygon(ring([[0, 0], [9, 9], [9, 0], [0, 9]], ...GRID)); // prettier-ignore
    expect(await one(bowTie, [forest(), none])).toMatchObject({
      deforestation_alert: null,
      area: null,
      incomplete: true,
      reason: /crosses itself/,
    });
  });
});

describe('layers', () => {
  const lost = loss(() => 22);

  test('a fallback counts only where the others have no data', async () => {
    const layers = [forest(within(0, 0, 5, 50, 999)), forest(() => 1, { id: 'spare', fallback: true }), lost];
    expect((await one(large, layers)).forest_area).toEqual(hectares(0, 0, 5, 50));
  });

  test('`unless` may lie on another grid', async () => {
    const unless = {
      source: raster(Uint8Array, 1, 1, () => 7, { origin: at(2.5, 0, ...GRID), cell: 0.001 }),
      where: { in: [7] },
    };
    expect((await one(cells(0, 0, 10, 10), [forest(() => 1, { unless }), lost])).forest_area).toEqual(
      hectares(0, 0, 2.5, 10),
    );
  });

  test('a patch is measured beyond the plot, through corners, and across tiles', async () => {
    // A diagonal of 41 cells is just over 0.5 ha, and one of 40 just under.
    const diagonal = (length) => (x, y) => Number(x === y && x < length);
    const halves = (valueAt) =>
      [0, 20].map((left) =>
        raster(Uint8Array, left ? 80 : 20, 100, (x, y) => valueAt(x + left, y), {
          origin: at(left, 0, ...GRID),
          cell: GRID[1],
        }),
      );
    for (const source of [map, halves]) {
      const areaWith = async (length) =>
        (await one(cells(0, 0, 1, 1), [forest(undefined, { source: source(diagonal(length)), minPatchHa: 0.5 }), lost]))
          .forest_area;
      expect([await areaWith(41), await areaWith(40)]).toEqual([hectares(0, 0, 1, 1), 0]);
    }
  });

  test('a layer in another reference system is sampled, and the result says so', async () => {
    const [x, y] = (await loadCrs(32632)).forward(10.002, 5.002);
    const utm = raster(Uint8Array, 40, 40, (column) => (column < 10 ? 0 : 22), {
      epsg: 32632,
      origin: [x - 300, y],
      cell: 30,
    });
    const found = await one(large, [forest(), { ...lost, source: utm }]);
    expect(found).toMatchObject({ sampled_layers: ['loss'], unobserved_area: 0 });
    expect(found.noncompliance_area / found.area).toBeCloseTo(0.6, 2);
  });

  test('a plot just beside a finer layer in another system is still measured on the others', async () => {
    const [x, y] = (await loadCrs(32632)).forward(...at(52, 0, ...GRID));
    const beside = raster(Uint8Array, 600, 600, () => 0, { epsg: 32632, origin: [x, y], cell: 5 });
    const found = await one(large, [forest(), lost, { ...lost, id: 'beside', source: beside }]);
    expect(found.noncompliance_area / found.area).toBeCloseTo(1, 1);
  });

  test.each(['lon-lat', 'mercator'])('a picture of them in %s', async (projection) => {
    const layers = { layers: [forest((x) => Number(x < 50)), loss((_, y) => (y < 50 ? 22 : 19))] };
    const { classes, unread } = await renderLayers(
      { bounds: [10, 4.99, 10.015, 5], width: 3, height: 2, projection },
      { layers },
    );
    expect([...classes]).toEqual([
      Cover.LossOnForest,
      Cover.LossElsewhere,
      Cover.NoData,
      Cover.Forest,
      Cover.NotForest,
      Cover.NoData,
    ]);
    expect(unread).toEqual([]);
  });
});

describe('refusals', () => {
  test.each([
    [{ minPatchHA: 1 }, /layer "loss" has the unknown key "minPatchHA"/],
    [{ role: 'Loss' }, /"role" is "Loss"/],
    [{ where: { gte: 1 } }, /unknown key "gte"/],
    [{ where: { between: [5, 1] } }, /"between"/],
    [{ dates: { encoding: 'years' } }, /"encoding" is "years"/],
    [{ covers: ['2021-02-30', '2022-01-01'] }, /"covers"/],
    [{ source: undefined }, /"source" is missing/],
    [{ source: { template: 'a_{latitude}.tif' } }, /\{latitude\}/],
    [{ id: 'forest' }, /appears twice/],
  ])('a layer with %j', async (change, message) => {
    await expect(one(large, [forest(), loss(() => 0, change)])).rejects.toThrow(message);
  });

  test.each([
    [{ from: '01/02/2021' }, /YYYY-MM-DD/],
    [{ from: '2026-01-01' }, /ends .* before it starts/],
    [{ stats: ['carbon'] }, /"carbon" is not an analysis/],
    [{ rule: { critical: 1 } }, /no "critical"/],
    [{ rule: { unobservedShare: 1 } }, /unobservedShare/],
  ])('the options %j', async (options, message) => {
    await expect(one(large, [forest()], options)).rejects.toThrow(message);
  });
});
