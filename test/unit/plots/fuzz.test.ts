import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { PlotproofError } from '../../../src/core/errors.js';
import { cellGeometry } from '../../../src/plots/tables/cell-geometry.js';
import { parseCoordinate } from '../../../src/plots/text/angles.js';
import { file, fixture, read } from '../../support/plots.js';

/** PLOTPROOF_FUZZ=50 searches fifty times as long. */
const runs = (count: number) => ({
  seed: 20_201_231,
  numRuns: count * Number(process.env.PLOTPROOF_FUZZ ?? 1),
  endOnFailure: true,
});
const TOKENS = [
  '"',
  ',',
  ';',
  '\n',
  ' ',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '<',
  '>',
  '&',
  '\\',
  '-',
  '.',
  ':',
  '°',
  "'",
  'N',
  'E',
  '0',
  '1e999',
  'null',
  '__proto__',
  '\0',
  '\xff\xff\xff\xff',
];

const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(1e6)),
    cut: fc.constantFrom(0, 1, 4, 40),
    put: fc.constantFrom('', ...TOKENS),
    inPlace: fc.boolean(),
  }),
  { minLength: 1, maxLength: 4 },
);

function mutated(bytes: Uint8Array, changes: { at: number; cut: number; put: string; inPlace: boolean }[]): Uint8Array {
  return changes.reduce((now, { at, cut, put, inPlace }) => {
    const start = at % (now.length + 1);
    return Buffer.concat([
      now.subarray(0, start),
      Buffer.from(put, 'latin1'),
      now.subarray(start + (inPlace ? put.length : cut)),
    ]);
  }, bytes);
}

/** Plots that each have a geometry or an error, or else a refusal. */
async function expectPlotsOrRefusal(input: unknown, isOwnCode = true) {
  try {
    const { plots } = await read(input);
    expect(plots.filter((plot) => !plot.geometry && !plot.error)).toEqual([]);
  } catch (error) {
    if (!(error instanceof PlotproofError)) throw error;
    // A slip in a parser would otherwise pass for a damaged file.
    if (isOwnCode && error.cause instanceof TypeError) throw error.cause;
  }
}

const TEXTS = {
  degrees: `Title\n\nid;Lat;Lon;area\n007;6°07'24.4"N;1°30'44.4"W;2,5\nB;6,2234;-1,6123;1\nTotal;;;3,5\n`,
  vertices: 'plot,point,x,y,zone\nA,1,500000,700000,30N\nA,2,500100,700000,30N\n,3,500100,700100,30N\n',
  lists:
    'id\tgps\nA\t6.1231 -1.5121 0 0;6.1232 -1.5131 0 0;6.1242 -1.5131 0 0\nB\t0101000000000000000000F8BF6666666666661840\n',
  aligned: 'Plot ID   Farmer   Latitude   Longitude\n007       Ama      6.123457   -1.512341\n          Mensah\n',
  wide: 'ID,Plot 1 Lat,Plot 1 Lon,Area1,Plot 2 Lat,Plot 2 Lon,Area2\nA,6.1231,-1.5121,2,6.1232,-1.5131,3\n',
  form: 'Plot: 007\nGPS: 6.123457 N, 1.512341 W\nPlot: 8\nGPS: 6.2234 N, 1.6123 W\n',
  prose: 'Our plot 007 is at 6.123457 N, 1.512341 W.\nCorners of plot 12\n6.1231, -1.5121\n6.1232, -1.5131\n',
  esri: '{"features":[{"attributes":{"id":1},"geometry":{"rings":[[[0,0],[0,9],[9,9],[0,0]],[[1,2],[2,3],[1,3],[1,2]]]}}]}',
};

describe('damaged files give plots or a refusal', () => {
  it.each(Object.entries(TEXTS))('%s', (_, text) =>
    fc.assert(
      fc.asyncProperty(edits, (changes) => expectPlotsOrRefusal(mutated(Buffer.from(text), changes))),
      runs(40),
    ),
  );

  it.each(['plots.geojson', 'plots.csv', 'plots.kml', 'plots.kmz', 'plots.fgb'])('%s', (name) =>
    fc.assert(
      fc.asyncProperty(edits, (changes) => expectPlotsOrRefusal(mutated(fixture(name), changes), name !== 'plots.fgb')),
      runs(40),
    ),
  );

  it.each(['plots.shp', 'plots.dbf'])('%s', (name) => {
    const parts = unzipSync(fixture('shapefile.zip'));
    const files = (changes) =>
      Object.entries(parts).map(([part, bytes]) => file(part, part === name ? mutated(bytes, changes) : bytes));
    return fc.assert(
      fc.asyncProperty(edits, (changes) => expectPlotsOrRefusal(files(changes))),
      runs(40),
    );
  });

  it('the parts of a workbook', () => {
    const parts = unzipSync(fixture('plots.xlsx'));
    const names = fc.constantFrom(...Object.keys(parts).filter((name) => name.startsWith('xl/')));
    const book = (name: string, changes) => zipSync({ ...parts, [name]: mutated(parts[name], changes) }, { level: 0 });
    return fc.assert(
      fc.asyncProperty(names, edits, (name, changes) => expectPlotsOrRefusal(book(name, changes))),
      runs(40),
    );
  });
});

describe('cells', () => {
  const words = fc.constantFrom(
    ...TOKENS,
    '6.1234',
    '-1.5',
    '500000',
    '30N',
    'POLYGON',
    'MULTIPOINT',
    'GEOMETRYCOLLECTION',
    'EMPTY',
    'lat',
    '"coordinates"',
    '"rings"',
    '0103',
  );

  it('of any text give finite numbers or an error', () => {
    const check = (parts: string[]) => {
      expect(JSON.stringify((cellGeometry(parts.join('')) as { geometry?: object }).geometry ?? '')).not.toContain(
        'null',
      );
      expect(Number.isFinite(parseCoordinate(parts.join(''))?.value ?? 0)).toBe(true);
    };
    fc.assert(fc.property(fc.array(words, { maxLength: 16 }), check), runs(2000));
  });

  it('of WKT give the numbers that JavaScript reads', () => {
    const decimal = fc.stringMatching(/^-?\d{1,9}(\.\d{0,12})?(e-?\d)?$/);
    const check = (x: string, y: string) =>
      void expect(cellGeometry(`POINT(${x} ${y})`)).toMatchObject({
        geometry: { coordinates: [Number(x), Number(y)] },
      });
    fc.assert(fc.property(decimal, decimal, check), runs(500));
  });

  // A pattern that backtracks would run into the time limit of the test.
  it.each(['1', ' ', '(', '[ ', '1.', '1°', '1, ', '""', '<a ', '\\"', 'N'])(
    'of a long run of %j are read in passing',
    async (token) => {
      const run = token.repeat(30_000);
      for (const text of [
        `id\twkt\nA\tPOINT(1 2)\nB\t6.1${run}x\n`,
        `${run}x\n${run}\n`,
        `<kml><Placemark><description>${run}</description></Placemark></kml>`,
      ]) {
        await expectPlotsOrRefusal(file('run', text));
      }
    },
  );
});
