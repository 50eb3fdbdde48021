import { expect, test } from 'vitest';
import { aggregate } from '../../../src/index.js';
import { at, box, feature } from '../../support/terrain.js';

const CLEAR = { deforestation_alert: 'no deforestation', noncompliance_area: 0, agreement: null, loss_by_year: {} };
const SMALL = feature(box(0, 0, 1), {
  ...CLEAR,
  plotid: '1',
  area: 1,
  diversity_score: 0.2,
  uncertainty_sd: 0.1,
  annual_chm: { mean: 10, 2020: 10 },
  luc_tco2e: null,
});
const LARGE = feature(box(4, 4, 2), {
  ...{
    plotid: '1',
    area: 3,
    diversity_score: 0.6,
    uncertainty_sd: 0.3,
    annual_chm: { mean: 20, 2020: 18, 2021: 22 },
    luc_tco2e: 50,
  },
  ...{
    deforestation_alert: 'critical',
    noncompliance_area: 2,
    agreement: 0.5,
    loss_by_year: { 2022: 2 },
    deforestation_start: '2022-01-01',
  },
});

test('scores are weighted by area, and amounts and uncertainties summed', () => {
  const { geometry, properties } = aggregate([SMALL, LARGE]);
  expect(properties).toMatchObject({
    aggregate_area: 4,
    aggregate_plot_count: 2,
    diversity_score: expect.closeTo(0.5, 12),
    uncertainty_sd: 0.4,
    annual_chm: { mean: 17.5, 2020: 16, 2021: 22 },
    luc_tco2e: 50,
    agreement: 0.5,
    loss_by_year: { 2022: 2 },
    deforestation_alert: 'critical',
    deforestation_start: '2022-01-01',
  });
  expect(properties.null_counts).toEqual({ luc_tco2e: 1 });
  expect([geometry.coordinates[0][0], geometry.coordinates[0][2]]).toEqual([at(0, 6), at(6, 0)]);
});

test('a plot that appears twice counts once', () => {
  expect(aggregate([SMALL, LARGE, SMALL])).toEqual(aggregate([SMALL, LARGE]));
});

test('a figure that no plot has is null, and one that none was asked for is absent', () => {
  const { properties } = aggregate([SMALL]);
  expect(properties.luc_tco2e).toBeNull();
  expect(properties).not.toHaveProperty('permanent_water_area');
  expect(aggregate([])).toEqual({
    type: 'Feature',
    geometry: null,
    properties: { aggregate_area: 0, aggregate_plot_count: 0, null_counts: {} },
  });
});

test('one unassessed plot keeps the whole from being cleared, and one modelled plot marks it', () => {
  expect(aggregate([SMALL]).properties.deforestation_alert).toBe('no deforestation');
  const unassessed = feature(null, { deforestation_alert: null, area: null, metadata: { modelled: 'TRUE' } });
  expect(aggregate([SMALL, unassessed]).properties).toMatchObject({
    deforestation_alert: null,
    alert_counts: { unassessed: 1 },
    modelled: true,
  });
});
