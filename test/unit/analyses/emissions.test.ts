import { describe, expect, test } from 'vitest';
import { check } from '../../../src/index.js';
import { discountShare, nitrousOxide } from '../../../src/screening/analyses/emissions/factors.js';
import { farmRates } from '../../../src/screening/analyses/emissions/farm.js';
import { box, feature, forestAndLoss, hectares, layer, raster } from '../../support/terrain.js';

// Columns 0 to 9 went in 2021 and columns 10 to 19 in 2023.
const BASE = forestAndLoss((x) => (x < 10 ? 21 : x < 20 ? 23 : 0));
const PLOT = feature(box(5.5, 10, 24.5, 10));
const [EARLY, LATE, AREA] = [hectares(5.5, 10, 4.5, 10), hectares(10, 10, 10, 10), hectares(5.5, 10, 24.5, 10)];
/** Tonnes of CO2 on a hectare with 200 t of biomass: 200 × 1.26 × 0.47 × 44/12. */
const WORKED = 434.28;
const biomass = (tonnes, keys = {}, options = {}) =>
  layer(`biomass-${keys.year}`, 'biomass', typeof tonnes === 'number' ? () => tonnes : tonnes, keys, options);

async function emissions(layers, options = {}, plot = PLOT) {
  const all = { layers: { layers: [...BASE, ...layers] }, stats: ['luc_emissions'], to: '2025-12-31', ...options };
  return (await check(plot, all)).features[0].properties;
}

const near = (value) => expect.closeTo(value, 6);
const cft = (data) => ({ nonBiomass: true, inputPayload: { cft_payload: data } });
const applying = (type, value, unit = 'kg/ha', more = {}) => ({
  fertilisers: [{ type, application_rate: { value, unit }, ...more }],
});

describe('land-use change', () => {
  test('follows the worked example, year by year', async () => {
    const total = (EARLY + LATE) * WORKED;
    const yearly = WORKED * (EARLY * 0.0775 + LATE * 0.0875);
    const payload = { cft_payload: { crop: { yield: { value: 500, unit: 'kg/ha' } } } };
    expect(
      await emissions([biomass(200, { year: 2020, error: { source: raster(() => 50) } })], {
        inputPayload: JSON.stringify(payload),
      }),
    ).toMatchObject({
      luc_tco2e: near(total),
      luc_agb_tco2e: near(total / 1.26),
      luc_bgb_tco2e: near((total * 0.26) / 1.26),
      luc_uncertainty_sd: near(total / 4),
      luc_tco2e_by_year: { 2021: near(EARLY * WORKED), 2023: near(LATE * WORKED) },
      luc_tco2eha: near(total / AREA),
      luc_tco2eyear: near(yearly),
      luc_tco2ehayear: near(yearly / AREA),
      luc_tco2etonne: near(yearly / (0.5 * AREA)),
      luc_unmeasured_area: 0,
      annual_agb_tco2eha: { 2020: near(WORKED / 1.26) },
    });
  });

  test('takes the latest biomass from before each loss, with its own factors', async () => {
    const layers = [
      biomass(200, { year: 2020 }),
      biomass(100, { year: 2022, rootShoot: 0.49, carbonFraction: 0.45 }),
      biomass(1, { year: 2023 }),
    ];
    expect((await emissions(layers)).luc_tco2e_by_year).toEqual({
      2021: near(EARLY * WORKED),
      2023: near(LATE * 245.85),
    });
  });

  test.each(['linear', 'equal'])('%s shares add up to the whole over twenty years', (kind) => {
    const shares = Array.from({ length: 30 }, (_, year) => discountShare(year - 3, kind));
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
    expect([shares[4], shares[23], shares[24]]).toEqual(kind === 'linear' ? [0.0975, 0.0025, 0] : [0.05, 0.05, 0]);
  });

  test('a loss after the reporting year has no share in it', async () => {
    const result = await emissions([biomass(200)], { discounting: 'equal', reportingYear: 2022 });
    expect(result.luc_tco2eyear).toBeCloseTo(0.05 * EARLY * WORKED, 6);
  });

  test('loss without a date counts, at its greatest share', async () => {
    const undated = layer('undated', 'loss', (x) => +(x >= 25), { covers: ['2022-01-01', '2024-12-31'] });
    const result = await emissions([undated, biomass(200)], {}, feature(box(25, 10, 5, 10)));
    expect(result.luc_tco2e_by_year).toEqual({ undated: near((LATE / 2) * WORKED) });
    expect(result.luc_tco2eyear).toBeCloseTo(0.0925 * result.luc_tco2e, 6);
  });

  test('soil carbon and removals stand apart from the biomass', async () => {
    const layers = [biomass(200), layer('soil', 'soil_carbon', () => 60), layer('growth', 'removals', () => 3)];
    expect(await emissions(layers, { discounting: 'equal' })).toMatchObject({
      luc_tco2e: near((EARLY + LATE) * WORKED),
      soc_tco2e: near((EARLY + LATE) * 37.4),
      soc_tco2eyear: near((EARLY + LATE) * 1.87),
      removals_tco2eyear: near(3 * AREA),
    });
  });

  test.each([
    [{ quantity_kg: 2500 }, 2.5],
    [{ Quantité: '2,5 t' }, 2.5],
    [{ quantity: 2.5, unit: 'tonnes' }, 2.5],
    [{ quantity: 2500 }, null],
    [{ 'production kg/ha': 500 }, null],
  ])('the plot %j produces %s t', async (properties, tonnes) => {
    expect((await emissions([biomass(200)], {}, { ...PLOT, properties })).production_tonnes).toBe(tonnes);
  });
});

describe('what cannot be known is null, with the reason', () => {
  test.each([
    ['no layer', [], /no biomass layer/],
    ['only a later layer', [biomass(200, { year: 2021 })], /from before the loss of 2021/],
    ['no data on the loss', [biomass(0, {}, { nodata: 0 })], /has data on the loss/],
    ['undeclared nodata', [biomass(-9999, {}, { Cells: Int16Array })], /impossible values/],
  ])('%s', async (_, layers, reason) => {
    const result = await emissions(layers);
    expect(result).toMatchObject({
      luc_tco2e: null,
      luc_tco2eyear: null,
      soc_tco2e: null,
      removals_tco2eyear: null,
      incomplete: false,
    });
    expect(result.null_reasons.luc_tco2e).toMatch(reason);
  });

  test('a layer that cannot be read makes the result incomplete, and leaves the alert', async () => {
    const warnings = [];
    const result = await emissions([{ id: 'gone', role: 'biomass', source: 'no-such.tif' }], {
      onWarning: (text) => warnings.push(text),
    });
    expect(result).toMatchObject({
      luc_tco2e: null,
      incomplete: true,
      unread_layers: ['gone'],
      deforestation_alert: 'critical',
    });
    expect(warnings).toEqual([expect.stringContaining('no-such.tif')]);
  });

  test('loss that partly lacks biomass says how much', async () => {
    const result = await emissions([biomass((x) => (x < 10 ? 0 : 200), {}, { nodata: 0 })]);
    expect(result).toMatchObject({
      luc_tco2e: near(LATE * WORKED),
      luc_unmeasured_area: near(EARLY),
      luc_uncertainty_sd: null,
    });
  });

  test('only a plot that was seen to lose nothing has no emissions', async () => {
    const [spared, unseen, broken] = await Promise.all(
      [box(50, 50, 5), box(500, 50, 5), null].map((geometry) => emissions([biomass(200)], {}, feature(geometry))),
    );
    expect([spared.luc_tco2e, unseen.luc_tco2e, broken.luc_tco2e]).toEqual([0, null, null]);
    expect(unseen.null_reasons.luc_tco2e).toMatch(/unobserved/);
    expect(broken.null_reasons.luc_tco2e).toMatch(/could not be measured/);
  });
});

describe('farm emissions', () => {
  test('100 kg of synthetic nitrogen give 2.159 kg of N2O', () => {
    expect(100 * nitrousOxide('synthetic', 'unknown')).toBeCloseTo(2.159, 3);
    expect(100 * nitrousOxide('organic', 'wet')).toBeCloseTo(1.688, 3);
    expect(100 * nitrousOxide('synthetic', 'dry')).toBeCloseTo(0.959, 3);
  });

  test('urea and diesel follow the worked example', async () => {
    const machinery = [{ fuel_type: 'Diesel', fuel_consumption: { value: 50, unit: 'L/ha' } }];
    const crop = { yield: { value: 0.5, unit: 't/ha' } };
    const result = await emissions([], cft({ ...applying('Urea', 100), machinery, crop }));
    const rates = [result.fertiliser_tco2eyear, result.urea_tco2eyear, result.fuel_tco2eyear].map(
      (total) => total / AREA,
    );
    expect(rates).toEqual([0.27115, 0.07333, 0.14815].map((rate) => expect.closeTo(rate, 5)));
    expect(result.non_biomass_tco2ehayear).toBeCloseTo(0.49263, 5);
    expect(result.non_biomass_tco2etonne).toBeCloseTo(0.98526, 4);
  });

  test.each([
    applying('NPK', 0.2, 't/ha'),
    applying('NPK 15-15-15', 200, 'KG per hectare'),
    applying('Blend 7,5:10:10', '400', 'kg/ha/year'),
    applying('anything', 30, 'kg N/ha'),
    applying('own mix', 100, 'kg/ha', { nitrogen_percent: 30 }),
    applying('npk', 178.435824, 'lb/acre'),
    { ...applying('NPK', 2, 'tonnes'), farm: { size: { value: 100_000, unit: 'm²' } } },
  ])('%j is 30 kg of nitrogen a hectare', (data) => {
    expect(farmRates(cft(data)).fertiliser).toBeCloseTo(0.176834, 5);
    expect(farmRates({ ...cft(data), gwp: 'AR4' }).fertiliser).toBeCloseTo(0.193028, 5);
  });

  test.each([
    [applying('NPK', 3, 'bags/ha'), /fertilisers\[0\]\.application_rate has the unknown unit "bags\/ha"/],
    [applying('NPK', 3, 'short tons/ha'), /unknown unit/],
    [applying('NPK', 3, 'kg/tree'), /unknown unit/],
    [applying('NPK', 3, 'kg'), /farm\.size is needed/],
    [applying('NPK', -3), /value is -3/],
    [applying('manure', 3000), /"manure", whose nitrogen is not known/],
    [{ machinery: [{ fuel_type: 'coal' }] }, /fuel_type is "coal"/],
    [{ farm: { climate: 'nice' } }, /climate is "nice"/],
    [{ fertilisers: 'urea' }, /must be a list/],
  ])('%j is refused', async (data, message) => {
    await expect(emissions([], cft(data))).rejects.toMatchObject({
      code: 'invalid_option',
      message: expect.stringMatching(message),
    });
  });

  test('absent data is null, an empty list is none, and what is not counted is named', async () => {
    const warnings = [];
    const result = await emissions([], {
      ...cft({ machinery: [], pesticides: [{}] }),
      onWarning: (text) => warnings.push(text),
    });
    expect(result).toMatchObject({ fertiliser_tco2eyear: null, fuel_tco2eyear: 0 });
    expect(warnings).toEqual([expect.stringContaining('pesticides')]);
    expect((await emissions([], cft({}))).non_biomass_tco2eyear).toBeNull();
  });
});
