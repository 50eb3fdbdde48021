import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { safeFileName } from '../../../src/reports/file-name.js';
import { parseDecisions } from '../../../src/reports/pack/decision-sheet.js';
import { reviewStatement } from '../../../src/reports/public.js';
import { check } from '../../../src/screening/public.js';
import { scratchFolder } from '../../support/cli.js';
import { EXCLUDE_ALL } from '../../support/packs.js';
import { at, plot, point, polygon, ring, writeLandscape } from '../../support/small-landscape.js';

const { input, layers } = writeLandscape(scratchFolder(afterAll));
let results;
beforeAll(async () => (results = await check(input, { layers, workers: 1 })));

const review = (options) => reviewStatement(results, options);
const reviewOf = async (plots, options) => reviewStatement(await check(plots, { layers, workers: 1 }), options);
const byPlot = ({ plots }, value) => Object.fromEntries(plots.map((one) => [one.plotid, value(one)]));
const kinds = ({ concerns }) => concerns.map(({ kind }) => kind).join(' ');
const actions = async (options) => byPlot(await review(options), ({ action }) => action);

describe('concerns', () => {
  it('leave every plot that is not plainly clear undecided', async () => {
    const found = await review();
    expect(byPlot(found, (one) => [kinds(one), one.canInclude, one.action])).toEqual({
      felled: ['critical', true, null],
      nicked: ['non-critical', true, null],
      unseen: ['unassessed', true, null],
      holed: ['invalid', true, null],
      'bow-tie': ['unassessed invalid', false, null],
      drawn: ['modelled', true, null],
    });
    expect(found).toMatchObject({ included: 2, excluded: 0, undecided: 6 });
  });

  it('are judged on what the EU would get', async () => {
    const [x, y] = at(100, 10);
    const found = await reviewOf([
      plot('repeat', polygon(ring(100, 10).toSpliced(1, 0, [x + 1e-8, y - 1e-8]))),
      plot('speck', polygon(ring(120, 40, 0.004))),
      plot('large', point(100, 100), { area_ha: 4.01 }),
      plot('four', point(150, 150), { area_ha: 4 }),
      plot('ranch', point(60, 100), { area_ha: 9, commodity: 'cattle' }),
      plot('town', point(150, 30), { geocoded: 'town' }),
      plot('line', { type: 'LineString', coordinates: [at(1, 90), at(5, 95)] }),
      plot('nowhere', null),
    ]);
    expect(byPlot(found, ({ canInclude }) => canInclude)).toEqual({
      repeat: true,
      speck: false,
      large: false,
      town: false,
      line: false,
      nowhere: false,
    });
    expect(byPlot(found, kinds).town).toContain('geocoded');
    expect(found.plots[0].changes).toEqual([expect.stringMatching(/repeat/)]);
  });

  it('include a plot without a country, until one is given', async () => {
    const atSea = [plot('a', { type: 'Point', coordinates: [-20.123456, 0.123456] }, { country: null })];
    expect((await reviewOf(atSea)).plots[0].canInclude).toBe(false);
    expect((await reviewOf(atSea, { country: 'Ghana' })).plots[0].canInclude).toBe(true);
  });

  it('include a layer that could not be read, though no loss was found', async () => {
    const lacking = {
      layers: [...results.run.stack.layers, { ...results.run.stack.layers[1], id: 'gone', source: `${layers}.tif` }],
    };
    const screened = await check([plot('a', polygon(ring(100, 10)))], { layers: lacking, workers: 1 });
    expect((await reviewStatement(screened)).plots[0].concerns).toEqual([
      { kind: 'unassessed', message: expect.stringMatching(/gone/) },
    ]);
  });
});

it('a window that starts after the cut-off clears no plot', async () => {
  const late = await check([plot('felled', polygon(ring(10, 10)))], { layers, workers: 1, from: '2023-01-01' });
  expect(late.features[0].properties.deforestation_alert).toBe('no deforestation');
  expect(byPlot(await reviewStatement(late), kinds)).toEqual({ felled: 'unassessed' });
});

describe('decisions', () => {
  it('on a kind put in only what has no other concern and can go in', async () => {
    expect(await actions({ decideAll: { unassessed: 'include', invalid: 'include', critical: 'exclude' } })).toEqual({
      felled: 'exclude',
      nicked: null,
      unseen: 'include',
      holed: 'include',
      'bow-tie': null,
      drawn: null,
    });
  });

  it('on a plot come before those on its kind, and may exclude a clear plot', async () => {
    const decisions = [
      { plotid: 'felled', action: 'include' },
      { plotid: '007', action: 'exclude' },
    ];
    expect(await actions({ decisions, decideAll: EXCLUDE_ALL })).toMatchObject({ felled: 'include', '007': 'exclude' });
  });

  it('put in a modelled plot only if it is confirmed', async () => {
    const decision = { plotid: 'drawn', action: 'include' };
    expect((await actions({ decisions: [decision], decideAll: EXCLUDE_ALL })).drawn).toBe(null);
    expect((await actions({ decisions: [{ ...decision, confirmed: true }] })).drawn).toBe('include');
  });

  it('lapse when the plot has a concern that the user did not see', async () => {
    const decisions = ['felled', 'nicked'].map((plotid) => ({ plotid, action: 'include', concerns: ['non-critical'] }));
    expect(await actions({ decisions })).toMatchObject({ felled: null, nicked: 'include' });
  });

  it.each([
    [{ decideAll: { modelled: 'include' } }, /one by one/],
    [{ decideAll: { flagged: 'exclude' } }, /"flagged"; expected one of/],
    [{ decisions: [{ plotid: '7', action: 'exclude' }] }, /"7" fits no plot/],
    [{ decisions: [{ plotid: 'felled', index: 0, action: 'exclude' }] }, /fits no plot at index 0/],
    [{ decisions: [{ plotid: 'felled' }] }, /the action of/],
    [{ decisions: [{ plotid: 'drawn', action: 'include', confirmed: 'no' }] }, /"confirmed"/],
    [{ decisions: ['include', 'exclude'].map((action) => ({ plotid: 'felled', action })) }, /twice/],
  ])('are refused: %j', (options, message) => expect(review(options)).rejects.toThrow(message));

  it('on plots that share an identifier need the index', async () => {
    const twins = [plot('a', polygon(ring(10, 10))), plot('a', polygon(ring(10, 50)))];
    await expect(reviewOf(twins, { decisions: [{ plotid: 'a', action: 'include' }] })).rejects.toThrow(/fits 2 plots/);
    const { plots } = await reviewOf(twins, { decisions: [{ plotid: 'a', index: 1, action: 'include' }] });
    expect(plots.map(({ action }) => action)).toEqual([null, 'include']);
  });

  it('are read from a table as a spreadsheet saves it', () => {
    const text =
      'My review\n\nIndex;PlotID;Action;Note;Confirmed\n0;7; Exclude ;"a;\nb";\n2;felled;;;\n7;drawn;include;;VRAI\n;;;;\n';
    expect(parseDecisions(text, 'r.csv', results.features)).toEqual([
      { index: 0, plotid: '007', action: 'exclude', note: 'a;\nb', confirmed: false },
      { index: 7, plotid: 'drawn', action: 'include', note: '', confirmed: true },
    ]);
    expect(() => parseDecisions('plotid,action\na,maybe\n', 'r.csv', [])).toThrow(/row 2: action is "maybe"/);
  });
});

describe("the statement's fields", () => {
  const fields = (problems) => problems.map(({ field }) => field);

  it('are listed when missing, and never made up', async () => {
    const { missing } = await review({
      statement: {
        operator: { name: 'A', address: ' ' },
        commodities: [{ hsHeading: '1801' }, { hsHeading: '4403', netWeight: 5 }],
      },
    });
    expect(fields(missing)).toEqual([
      ...[
        'operator.address',
        'operator.eori',
        'activityType',
        'commodities.0.descriptionOfGoods',
        'commodities.0.netWeight',
      ],
      ...['commodities.1.descriptionOfGoods', 'commodities.1.speciesInfo', 'commodities.1.plotids'],
    ]);
  });

  it('are refused where the EU would refuse them', async () => {
    const statement = {
      activity: 'IMPORT',
      internalReferenceNumber: 'x'.repeat(36),
      borderCrossCountry: 'Atlantis',
      commodities: [{ hsHeading: 901, netWeight: '5', plotids: ['007', 'point', 'nobody'] }],
    };
    expect(fields((await review({ statement })).refused)).toEqual([
      ...['activity', 'internalReferenceNumber', 'borderCrossCountry'],
      ...['commodities.0.hsHeading', 'commodities.0.netWeight', 'commodities.0.plotids'],
    ]);
  });

  it('must give every included plot a commodity', async () => {
    const { refused } = await review({ statement: { commodities: [{ hsHeading: '0901' }] } });
    expect(refused).toEqual([{ field: 'commodities', message: expect.stringMatching(/"007", "point"/) }]);
  });
});

it.each([
  ['../../etc/passwd', 'etc_passwd'],
  ['C:\\a\\=b.csv', 'C_a_=b.csv'],
  ['nul.csv', '_nul.csv'],
  ['a\u202evsc.exe\r\n', 'avsc.exe_'],
  ["Côte d'Ivoire 森.xlsx", "Côte d'Ivoire 森.xlsx"],
  [`${'x'.repeat(300)}.kml`, `${'x'.repeat(60)}.kml`],
  ['..', 'plots'],
])('a file name is made safe: %j', (text, name) => expect(safeFileName(text)).toBe(name));
