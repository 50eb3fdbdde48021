import { describe, expect, test } from 'vitest';
import { commoditiesNamed } from '../../../src/plots/commodities/commodities.js';
import { locate } from '../../../src/plots/countries/locate.js';
import { COUNTRIES, countryCode } from '../../../src/plots/countries/names.js';
import { countryRisk } from '../../../src/plots/countries/risk.js';
import { normalize, repair, validate } from '../../../src/plots/public.js';
import { at, BOW_TIE, feature, point, polygon, square } from '../../support/plot-shapes.js';

const all = async (input, options = {}) =>
  (await normalize(input, options)).normalized_geojson.features.map(({ properties }) => properties);
const one = async (properties, options = {}, geometry = point()) =>
  (await all([feature(geometry, properties)], options))[0];
const csv = (text, name = 'plots.csv') => new File([text], name);

describe('the payload', () => {
  test('holds what a French table says', async () => {
    const { normalized_geojson: collection, metadata } = await normalize(
      csv(`Liste 2026
Code parcelle;Producteur;Adresse;Pays;Produit;Quantité (t);Code SH;Date de récolte;Référence DDS;Latitude;Longitude;Note
007;Ferme d'essai;BP 1, Soubré;Côte d’Ivoire;Fèves de cacao;1,5;1801.00;15/10/2025 - 01/03/2026;26FR01, 26FR02;6,123457;-5,512341;x
008;Ferme vide;;;;;;;;pas de GPS;;
`),
    );
    expect(collection.features[0].properties).toMatchObject({ plotid: '007', country_risk: 'standard', notes: [] });
    expect(collection.features[0].properties.metadata.Note).toBe('x');
    expect(collection.features[0].properties.eudr_payload).toEqual({
      hs_code: '180100',
      product_trade_name: 'Fèves de cacao',
      product_quantity: 1500,
      product_quantity_unit: 'kg',
      product_type: 'cocoa',
      production_country: "Côte d'Ivoire",
      production_year: 2025,
      production_start: '2025-10-15',
      production_end: '2026-03-01',
      supplier_name: "Ferme d'essai",
      supplier_address: 'BP 1, Soubré',
      referenced_dds: ['26FR01', '26FR02'].map((referenceNumber) => ({ referenceNumber, verificationNumber: null })),
    });
    expect(metadata).toMatchObject({
      original_filename: 'plots.csv',
      feature_count: 2,
      commodity_type_detected: 'cocoa',
      reported_rows: [{ index: 1, plotid: '008', row: 4 }],
      sources: [{ rows_in: 4, rows_used: 2, mapping: { supplier_name: { column: 'Producteur' } } }],
    });
  });

  test('invents nothing', async () => {
    const { eudr_payload: payload } = await one({ commodity: 'cocoa', quantity: 12 });
    expect(Object.entries(payload).filter(([, value]) => value !== null)).toEqual([
      ['product_trade_name', 'cocoa'],
      ['product_quantity', 12],
      ['product_type', 'cocoa'],
      ['production_country', "Côte d'Ivoire"],
      ['referenced_dds', []],
    ]);
  });

  test.each([
    [{ hs_code: 90111 }, { hs_code: '090111', product_type: 'coffee' }],
    [{ supplier: 'Socie\u0301te\u0301\u00a0Essai' }, { supplier_name: 'Société Essai' }],
    [{ hs_code: 901.1 }, { hs_code: '090110' }],
    [{ hs_code: '4001 22 00' }, { hs_code: '40012200', product_type: 'rubber' }],
    [{ quantity: '12 sacs' }, { product_quantity: 12, product_quantity_unit: 'sacs' }],
    [
      { quantity: 2, unit: 'MT' },
      { product_quantity: 2000, product_quantity_unit: 'kg' },
    ],
    [{ production_date: '2024/25' }, { production_year: 2024, production_start: null }],
    [{ production_date: '3 mars 2025' }, { production_start: '2025-03-03' }],
    [{ production_date: 'March 3rd, 2025' }, { production_start: '2025-03-03' }],
    [{ production_date: '17-Agu-25' }, { production_start: '2025-08-17' }],
    [{ production_date: 'ngày 5 tháng 3 năm 2025' }, { production_start: '2025-03-05' }],
    [{ production_date: 45721 }, { production_start: '2025-03-05' }],
    [{ production_date: '2025-03-05T10:00:00Z' }, { production_start: '2025-03-05' }],
    [
      { dds_reference: 'A1;B2', dds_verification: 'V1;V2' },
      { referenced_dds: [{ verificationNumber: 'V1' }, { verificationNumber: 'V2' }] },
    ],
  ])('%o', async (properties, payload) => {
    expect(await one(properties)).toMatchObject({ eudr_payload: payload, notes: [] });
  });

  test.each([
    [{ production_date: '01/02/2025' }, { production_year: 2025, production_start: null }, '--date-order'],
    [{ production_date: '31/02/2025' }, { production_start: null }, 'not a date'],
    [{ quantity: '1,250' }, { product_quantity: null }, '--decimal'],
    [{ commodity: 'Maize' }, { product_type: null }, 'none of the commodities'],
    [{ commodity: 'cocoa, coffee' }, { product_type: null }, 'several'],
    [{ commodity: 'palm', hs_code: '1201' }, { product_type: 'palm', hs_code: '1201' }, 'not one of those listed'],
    [{ 'Rubber area (ha)': 3 }, { product_type: 'rubber' }, 'from a header'],
  ])('%o has a note', async (properties, payload, note) => {
    expect(await one(properties)).toMatchObject({ eudr_payload: payload, notes: [expect.stringContaining(note)] });
  });

  test('a date order comes from the column or the option', async () => {
    const rows = ['01/02/2025', '01/25/2025'].map((date) => feature(point(), { production_date: date }));
    expect((await all(rows))[0].eudr_payload.production_start).toBe('2025-01-02');
    expect((await all(rows, { dateOrder: 'dmy' }))[0].eudr_payload.production_start).toBe('2025-02-01');
  });
});

test.each([
  ['cattle', 'Ganado bovino|Sapi|Bò|Beef|0102'],
  ['cocoa', 'CACAO|Amêndoa de cacau|Biji kakao|Ca cao|1801|โกโก้'],
  ['coffee', 'Café verde|Kopi|Cà phê|Robusta|0901.11'],
  ['palm', 'Palm Oil|Huile de palme|Kelapa sawit|Dendê|Palma de aceite|FFB|ปาล์มน้ำมัน'],
  ['rubber', 'Natural Rubber|Hévéa|Karet|Cao su|Borracha|ยางพารา'],
  ['soy', 'Soybeans|Soja|Kedelai|Đậu nành|12019000'],
  ['timber', 'Sawn wood|Madeira|Gỗ|Rubber wood|4407'],
  [undefined, 'Coconut palm|Coco|Kelapa|Maize|Ubi kayu|4101|44|La Palma'],
])('the names of %s', (commodity, names) => {
  for (const name of names.split('|')) expect(commoditiesNamed(name), name).toEqual(commodity ? [commodity] : []);
});

describe('countries', () => {
  test.each([
    [
      'CI',
      "Côte d'Ivoire|COTE D IVOIRE|Cote dIvoire|Ivory Coast|Costa de Marfil|Pantai Gading|civ|384|Côte d'Ivoire (CI)",
    ],
    ['VN', 'Viet Nam|Việt Nam|Vietnam'],
    ['CD', 'DRC|Democratic Republic of the Congo|Congo, Democratic Republic of the|Congo (Kinshasa)'],
    ['CG', 'Republic of the Congo|Congo-Brazzaville'],
    ['GH', 'Republic of Ghana|gh'],
    ['DE', 'DE|Allemagne'],
    ['DO', 'Dominican Republic|República Dominicana'],
    [undefined, 'Congo|Narnia|Ghana / Togo|constructor'],
  ])('the names of %s', (code, names) => {
    for (const name of names.split('|')) expect(countryCode(name), name).toBe(code);
  });

  test('every name that is written is read back', () => {
    for (const [code, { name }] of Object.entries(COUNTRIES))
      expect([countryCode(name), countryCode(code)]).toEqual([code, code]);
  });

  test('4 countries are of high risk and 140 of low', () => {
    const count = (risk) => Object.keys(COUNTRIES).filter((code) => countryRisk(code) === risk).length;
    expect([count('high'), count('low')]).toEqual([4, 140]);
    expect(['GH', 'BR', 'MM', 'TW'].map(countryRisk)).toEqual(['low', 'standard', 'high', 'standard']);
  });

  test.each([
    ['GH', -1.62, 6.69],
    ['BR', -63.9, -8.76],
    ['ID', 101.45, 0.53],
    ['VN', 108.04, 12.67],
    ['LS', 28.3, -29.6],
    [null, 0, 0],
  ])('%s is at %f, %f', (code, x, y) => {
    expect(locate(point([x, y])).code).toBe(code);
  });

  test('where two maps disagree, both countries are candidates', () => {
    expect(locate(point([19.3, 4.5]))).toEqual({ code: null, candidates: ['CD', 'CF'] });
    expect(locate(point([34.1, 44.95])).candidates).toContain('UA');
  });

  test('near a border no country is chosen, and the higher risk holds', async () => {
    const border = point([-2.946123, 7.250123]);
    const unsure = {
      near_border: ['CI', 'GH'],
      country_risk: 'standard',
      notes: [expect.stringContaining('near a border')],
    };
    expect(await one({}, {}, border)).toMatchObject({ ...unsure, country: null });
    expect(await one({}, { country: 'Ghana' }, border)).toMatchObject({ ...unsure, country_code: 'GH' });
  });
});

test.each([
  ['plot', 'name,lat,lon', 'One'],
  ['facility', 'mill name,lat,lon', 'One'],
  ['facility', 'name,lat,lon', 'PKS One'],
  ['facility', 'name,type,lat,lon', 'One,Warehouse'],
  ['plot', 'plot id,mill,lat,lon', '1,One'],
  ['plot', 'farmer,mill,lat,lon', 'A,One'],
])('points are a %s under "%s" with "%s"', async (type, header, cells) => {
  const file = csv(`${header}\n${cells},6.123457,-5.512341\n`, 'list.csv');
  expect((await normalize(file)).metadata.detected_type).toBe(type);
  const other = type === 'plot' ? 'facility' : 'plot';
  expect((await normalize(file, { locationType: other })).metadata.detected_type).toBe(other);
});

test.each([{ commodityType: 'maize' }, { country: 'Narnia' }, { locationType: 'farm' }, { geocoder: { url: 'here' } }])(
  'the option %o is refused',
  (options) => expect(normalize([], options)).rejects.toMatchObject({ code: 'invalid_option' }),
);

test.each([normalize, validate, repair])('the output of %o reads back as it is, without its options', async (run) => {
  const input = [
    feature(polygon(square()), { Ref: '007', Who: 'Synthetic farm', 'Area (acres)': 3, 'Harvest date': '01/02/2025' }),
    feature(point(at(900, 0)), { Ref: '008', product: 'Maize' }),
    feature(BOW_TIE, { Ref: '009' }),
    feature(null, { Ref: '010', address: 'Soubré' }),
    feature(null, { Ref: '011', address: 'Nowhere at all' }),
  ];
  const options = {
    mapping: { plotid: 'Ref', supplier_name: 'Who' },
    country: 'CI',
    commodityType: 'Cacao',
    dateOrder: 'dmy',
  };
  const first = await run(input, options);
  const second = await run(new File([JSON.stringify(first)], 'out.geojson'));
  const plotsOf = (result) =>
    (result.normalized_geojson ?? result).features.map((plot) => ({
      ...plot,
      properties: { ...plot.properties, repairs: null },
    }));
  expect(plotsOf(second)).toEqual(plotsOf(first));
  expect(plotsOf(second)[0].properties).toMatchObject({ supplier_name: 'Synthetic farm', commodity_type: 'cocoa' });
});
