import { expect, it } from 'vitest';
import { NO_PLOTS, indexPlots, overallBox } from '../../../src/components/map/plot-index.js';
import { toDegrees } from '../../../src/components/results/outline.js';
import { arrange } from '../../../src/components/table/arrange.js';
import { COLUMNS } from '../../../src/components/table/columns.js';
import { feature, polygon, seeded, square } from '../../support/plot-shapes.js';

const { signal } = new AbortController();

it.each([false, true])(
  'sorts in slices as one stable sort would, with empty values last (descending: %s)',
  async (descending) => {
    const random = seeded(4);
    const areas = Array.from({ length: 9000 }, () => (random() < 0.1 ? null : Math.floor(50 * random())));
    const plots = areas.map((area, i) => feature(null, { plotid: String(i), area }));
    const column = COLUMNS.find(({ name }) => name === 'area');
    const indexes = [...areas.keys()];
    const filled = indexes
      .filter((i) => areas[i] !== null)
      .sort((a, b) => (descending ? -1 : 1) * (areas[a] - areas[b]));
    const rows = await arrange(plots, { filter: null, search: '', column, descending, language: 'en' }, signal);
    expect(rows).toEqual([...filled, ...indexes.filter((i) => areas[i] === null)]);
  },
);

async function viewOf(origins, withStrays) {
  const plots = origins.map((origin) => feature(origin && polygon(square(0, 0, 100, origin)), { plotid: '' }));
  return toDegrees(overallBox(await indexPlots(plots, NO_PLOTS, signal), withStrays));
}

it('the first view of a map leaves out a stray plot, which showing all does not', async () => {
  const origins = [...Array.from({ length: 20 }, (_, i) => [-5 + i / 100, 6]), [6, -5], null];
  expect((await viewOf(origins, false))[2]).toBeCloseTo(-4.809);
  expect((await viewOf(origins, true))[2]).toBeCloseTo(6.001);
});

it('plots on both sides of 180° are shown together', async () => {
  const [west, , east] = await viewOf(
    [
      [179.9, -16],
      [-179.9, -16],
    ],
    true,
  );
  expect(east - west).toBeCloseTo(0.201);
});
