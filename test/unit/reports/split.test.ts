import fc from 'fast-check';
import { expect, it } from 'vitest';
import { euGeoJson } from '../../../src/reports/pack/eu-geojson.js';
import { EU_LIMITS } from '../../../src/reports/pack/limits.js';
import { split } from '../../../src/reports/pack/split.js';

function entry(plotid, producer, size = 0, reference = null) {
  return {
    feature: { properties: { plotid: String(plotid) } },
    producerName: `Nguyễn ${producer}`,
    country: 'VN',
    shapes: [{ json: `{"type":"Point","coordinates":[${' '.repeat(size)}1,2]}` }],
    payload: { referenced_dds: reference === null ? [] : [{ referenceNumber: `R${reference}` }] },
  };
}

/** What a statement holds, counted from its files as the EU would count it. */
function measured({ lines }) {
  const files = lines.map(({ producers }) => [...euGeoJson(producers.flat())].join(''));
  const producers = files.map((file) => new Set(JSON.parse(file).features.map((f) => f.properties.ProducerName)).size);
  const references = lines.flatMap((line) => line.producers.flat()).flatMap(({ payload }) => payload.referenced_dds);
  return {
    bytes: Buffer.byteLength(files.join('')),
    commodities: files.length,
    producers: producers.reduce((sum, count) => sum + count),
    producersInCommodity: Math.max(...producers),
    references: new Set(references.map(({ referenceNumber }) => referenceNumber)).size,
  };
}

it('puts every plot in once, and passes no limit', async () => {
  const plots = fc.array(fc.tuple(fc.nat(12), fc.nat(300), fc.option(fc.nat(9))), { maxLength: 40 });
  const limit = (min, max) => fc.integer({ min, max });
  const limits = fc.record({
    bytes: limit(600, 9000),
    commodities: limit(1, 4),
    producers: limit(1, 9),
    producersInCommodity: limit(1, 5),
    references: limit(1, 9),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(plots, { maxLength: 4 }), limits, async (groups, limits) => {
      const consignments = groups.map((group) => ({ entries: group.map((values, index) => entry(index, ...values)) }));
      const parts = await split(consignments, undefined, limits);
      for (const part of parts) {
        for (const [name, count] of Object.entries(measured(part)))
          expect(count, name).toBeLessThanOrEqual(limits[name]);
      }
      const lines = parts.flatMap((part) => part.lines);
      expect(new Set(lines.map(({ path }) => path)).size).toBe(lines.length);
      for (const consignment of consignments) {
        const placed = lines
          .filter((line) => line.consignment === consignment)
          .flatMap((line) => line.producers.flat());
        expect(placed.map((one) => consignment.entries.indexOf(one)).sort((a, b) => a - b)).toEqual([
          ...consignment.entries.keys(),
        ]);
      }
    }),
    { seed: 1115, numRuns: 200 },
  );
});

it("splits at the EU's own limits, and no sooner", async () => {
  const many = await split([{ entries: Array.from({ length: 10_001 }, (_, index) => entry(index, index)) }]);
  expect(many.map(measured)).toMatchObject([
    { commodities: 10, producers: 10_000, producersInCommodity: 1000 },
    { producers: 1 },
  ]);
  const heavy = await split([{ entries: Array.from({ length: 26 }, (_, index) => entry(index, 0, 999_000)) }]);
  expect(heavy.map(({ lines }) => lines[0].producers[0].length)).toEqual([25, 1]);
  expect(measured(heavy[0]).bytes).toBeLessThanOrEqual(EU_LIMITS.bytes);
});
