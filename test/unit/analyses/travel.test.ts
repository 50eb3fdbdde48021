import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import { zlibSync } from 'fflate';
import { PbfWriter } from 'pbf';
import { describe, expect, onTestFinished, test } from 'vitest';
import { supplySheds } from '../../../src/index.js';
import { DEFAULT_SPEEDS, roadSpeeds } from '../../../src/screening/analyses/roads/classes.js';
import { serveFolder } from '../../support/file-server.js';
import { at, box, CELL_METRES, feature, line, point } from '../../support/terrain.js';

const MILL = feature(point(0, 0));
const draw = async (options, facilities = MILL) =>
  (await supplySheds(facilities, { shedsOnly: true, ...options })).sheds;
const holds = (shed, x, y) => booleanPointInPolygon(at(x, y), shed.geometry);
/** The cells eastwards that take so many minutes at a speed. */
const cellsIn = (minutes, speed) => (minutes * speed * 1000) / 60 / CELL_METRES[0];

describe('over a file of lines', () => {
  test('a shed reaches as far as each road’s speed allows, and 4 km/h off it', async () => {
    const roads = [
      line(
        [
          [0, 0],
          [900, 0],
        ],
        { highway: 'primary' },
      ),
      line(
        [
          [0, 0],
          [-900, 0],
        ],
        { fclass: 'track_grade2' },
      ),
    ];
    const [shed] = await draw({ roads, travelTimes: [10], speeds: { track: 12 } });
    for (const reach of [cellsIn(10, 55), -cellsIn(10, 12)]) {
      expect([holds(shed, reach - 2 * Math.sign(reach), 0), holds(shed, reach + 2 * Math.sign(reach), 0)]).toEqual([
        true,
        false,
      ]);
    }
    expect([holds(shed, 0, cellsIn(10, 4) - 2), holds(shed, 0, cellsIn(10, 4) + 2)]).toEqual([true, false]);
  });

  test('sheds grow with time, and stop at the off-road distance', async () => {
    const sheds = await draw({
      roads: [
        line([
          [0, 0],
          [300, 200],
        ]),
      ],
      travelTimes: [60, 5, 20],
      offRoadDistance: 500,
    });
    expect(sheds.map(({ properties }) => properties.shed_id)).toEqual(['1/5min', '1/20min', '1/60min']);
    const counts = [0, 0, 0];
    for (let x = -30; x < 330; x += 7) {
      for (let y = -30; y < 230; y += 7) {
        const inside = sheds.map((shed) => +holds(shed, x, y));
        expect(inside).toEqual([...inside].sort());
        inside.forEach((one, size) => (counts[size] += one));
      }
    }
    expect(counts[0] < counts[1] && counts[1] < counts[2]).toBe(true);
    expect([holds(sheds[2], -16, 0), holds(sheds[2], -21, 0)]).toEqual([true, false]);
  });

  test.each([
    ['yes', false],
    ['F', false],
    [-1, true],
    ['T', true],
    ['B', true],
  ])('a street away from the mill with oneway=%s leads to it: %s', async (oneway, leads) => {
    const roads = [
      line([
        [-30, 0],
        [5, 0],
      ]),
      line(
        [
          [5, 0],
          [200, 0],
        ],
        { oneway },
      ),
    ];
    expect(holds((await draw({ roads, travelTimes: [30] }))[0], 150, 0)).toBe(leads);
  });

  test('a road joins one that it ends on, and not one that it passes over', async () => {
    const roads = [
      line([
        [0, 0],
        [300, 0],
      ]),
      line([
        [100, 0.01],
        [100, 200],
      ]),
      line([
        [250, -200],
        [250, 200],
      ]),
    ];
    const [shed] = await draw({ roads, travelTimes: [60] });
    expect([holds(shed, 100, 190), holds(shed, 250, 190)]).toEqual([true, false]);
  });

  describe('a river', () => {
    const bank = line([
      [-100, 0],
      [100, 0],
    ]);
    const farBank = line([
      [-100, 6],
      [100, 6],
    ]);
    const river = line(
      [
        [-400, 0.2],
        [400, 0.2],
      ],
      { waterway: 'river' },
    );

    test.each([
      ['among the roads', { roads: [bank, river] }],
      ['in a file of its own', { roads: [bank], waterways: [{ ...river, properties: {} }] }],
      ['as a polygon', { roads: [bank, feature(box(-400, 0.2, 800, 3), { natural: 'water' })] }],
      ['that only the roads on its banks show', { roads: [bank, farBank] }],
    ])('%s is not jumped, though the road runs along its edge', async (_, options) => {
      const [shed] = await draw({ ...options, travelTimes: [60] });
      for (let x = -90; x <= 90; x += 9)
        expect([holds(shed, x, -20), holds(shed, x, 6), holds(shed, x, 20)]).toEqual([true, false, false]);
    });

    test('is crossed by a bridge, in the time that the way round takes', async () => {
      const roads = [
        bank,
        farBank,
        river,
        line([
          [100, 0],
          [100, 6],
        ]),
      ];
      const [sooner, later] = await draw({ roads, travelTimes: [12, 15] });
      expect([holds(sooner, 90, 6), holds(sooner, 0, 6), holds(later, 0, 6)]).toEqual([true, false, true]);
    });

    test('keeps a facility from the road on its other side', async () => {
      const [shed] = await draw({ roads: [farBank, river], travelTimes: [10] });
      expect(shed.properties.error.message).toMatch(/166 m away, lies across water/);
    });
  });

  test('a yard that joins nothing does not hold a facility', async () => {
    const roads = [
      line(
        [
          [0, 0],
          [3, 0],
        ],
        { highway: 'service' },
      ),
      line([
        [-200, 2],
        [200, 2],
      ]),
    ];
    expect(holds((await draw({ roads, travelTimes: [20] }))[0], 150, 2)).toBe(true);
  });

  test('a facility far from any road is named, and the others go on', async () => {
    const sheds = await draw(
      {
        roads: [
          line([
            [0, 0],
            [50, 0],
          ]),
        ],
        commodityType: 'palm',
      },
      [feature(point(0, 200)), MILL],
    );
    expect(sheds[0]).toMatchObject({
      geometry: null,
      properties: { error: { code: 'far_from_road', message: expect.stringContaining('5529 m') } },
    });
    expect(sheds[1].properties).toMatchObject({ error: null, travel_time: 90, method: 'travel_time' });
  });

  test('an unknown class is named, and a file without roads refused', async () => {
    const warnings = [];
    await draw({
      roads: [
        line(
          [
            [0, 0],
            [9, 0],
          ],
          { type: 'Piste' },
        ),
      ],
      travelTimes: [5],
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringContaining('"piste"')]);
    await expect(
      draw({
        roads: [
          line(
            [
              [0, 0],
              [9, 0],
            ],
            { highway: 'footway' },
          ),
        ],
        travelTimes: [5],
      }),
    ).rejects.toThrow(/no line that can be driven/);
  });
});

test.each([
  [{ highway: 'motorway' }, [80, 0]],
  [{ highway: 'motorway', oneway: 'no' }, [80, 80]],
  [{ highway: 'primary_link', junction: 'roundabout' }, [55, 0]],
  [{ highway: 'primary', maxspeed: '25 mph' }, [40.2336, 40.2336]],
  [{ highway: 'primary', surface: 'dirt', maxspeed: 'none' }, [30, 30]],
  [{ highway: 'track', access: 'private' }, [15, 15]],
  [{ highway: 'track', access: 'no' }, undefined],
  [{ route: 'ferry' }, [10, 10]],
])('%j is driven at %j', (tags, speeds) => {
  expect(roadSpeeds(new Map(Object.entries(tags)), new Map(Object.entries(DEFAULT_SPEEDS)))).toEqual(speeds);
});

describe('over an .osm.pbf', () => {
  const encode = (write) => {
    const writer = new PbfWriter();
    write(writer);
    return writer.finish();
  };
  const deltas = (values) => values.map((value, i) => value - (values[i - 1] ?? 0));

  function blob(type, bytes, codec = 3) {
    const body = encode((out) => {
      out.writeVarintField(2, bytes.length);
      out.writeBytesField(codec, zlibSync(bytes));
    });
    const header = encode((out) => {
      out.writeStringField(1, type);
      out.writeVarintField(3, body.length);
    });
    return Uint8Array.of(0, 0, 0, header.length, ...header, ...body);
  }

  const STRINGS = ['', 'highway', 'primary', 'type', 'multipolygon', 'natural', 'water'];
  const block = (kind, ...members) =>
    encode((out) => {
      out.writeBytesField(
        1,
        encode((table) => STRINGS.forEach((text) => table.writeStringField(1, text))),
      );
      out.writeBytesField(
        2,
        encode((group) => members.forEach((write) => group.writeBytesField(kind, encode(write)))),
      );
    });
  const element = (id, tags, field, members) => (out) => {
    out.writeVarintField(1, id);
    out.writePackedVarint(
      2,
      tags.filter((_, i) => i % 2 === 0),
    );
    out.writePackedVarint(
      3,
      tags.filter((_, i) => i % 2 === 1),
    );
    out.writePackedSVarint(field, deltas(members));
    if (field === 9) out.writePackedVarint(10, [1]);
  };

  // A road, and south of it the shore of a lake that only its relation tags. Identifiers pass 2^32, as real ones do.
  const IDS = [1, 2, 3, 4].map((id) => 9e9 + id);
  const PLACES = [at(-100, 0), at(100, 0), at(-400, 5), at(400, 5)];
  const nodes = block(2, (out) => {
    out.writePackedSVarint(1, deltas(IDS));
    for (const axis of [0, 1])
      out.writePackedSVarint(9 - axis, deltas(PLACES.map((place) => Math.round(place[axis] * 1e7))));
  });
  const ways = block(3, element(7, [1, 2], 8, [IDS[0], IDS[1], 99]), element(8, [], 8, IDS.slice(2)));
  const lake = block(4, element(9, [3, 4, 5, 6], 9, [8]));
  const file = (blocks, { needs = 'DenseNodes', codec } = {}) =>
    Uint8Array.of(
      ...blob(
        'OSMHeader',
        encode((out) => out.writeStringField(4, needs)),
      ),
      ...blocks.flatMap((bytes) => [...blob('OSMData', bytes, codec)]),
    );

  test.each([[[nodes, ways, lake]], [[lake, ways, nodes]]])(
    'roads and shores are read in any order',
    async (blocks) => {
      const warnings = [];
      const [shed] = await draw({
        roads: new File([file(blocks)], 'roads'),
        travelTimes: [30],
        onWarning: (text) => warnings.push(text),
      });
      expect([holds(shed, 90, -20), holds(shed, 90, 3), holds(shed, 90, 8)]).toEqual([true, true, false]);
      expect(warnings).toEqual([expect.stringMatching(/1 segments of the roads lack a node/)]);
    },
  );

  test.each([
    [/cut short/, file([nodes, ways]).slice(0, -5)],
    [/HistoricalInformation/, file([nodes, ways], { needs: 'HistoricalInformation' })],
    [/LZ4/, file([nodes, ways], { codec: 6 })],
  ])('a file is refused: %s', async (message, roads) => {
    await expect(draw({ roads, travelTimes: [5] })).rejects.toThrow(message);
  });

  test('damage anywhere gives a refusal or a shed, and nothing else', async () => {
    const sound = file([nodes, ways, lake]);
    for (let place = 15; place < sound.length; place += 5) {
      const roads = sound.map((byte, index) => (index === place ? byte ^ 0xa5 : byte));
      const outcome = await draw({ roads, travelTimes: [1], offRoadDistance: 50 }).catch((error) => error.name);
      expect(Array.isArray(outcome) ? 'PlotproofError' : outcome).toBe('PlotproofError');
    }
  });
});

describe('from a Valhalla service', () => {
  async function service(answer) {
    const queries = [];
    const server = await serveFolder('.', {
      async intercept(request, response) {
        let body = '';
        for await (const chunk of request) body += chunk;
        queries.push({ url: request.url, ...JSON.parse(body) });
        const [status, reply] = answer(queries.at(-1));
        response.writeHead(status).end(JSON.stringify(reply));
        return true;
      },
    });
    onTestFinished(() => server.close());
    return { routing: { url: `${server.url}/?key=k` }, queries };
  }
  const contours = ({ contours: times }) =>
    times.map(({ time }) => feature(box(-time, -1, 2 * time, 100 / time), { contour: time })).reverse();

  test('times are asked four at once, towards the facility, and the sheds nest', async () => {
    const { routing, queries } = await service((query) => [200, { features: contours(query) }]);
    const sheds = await draw({ routing, travelTimes: [10, 20, 30, 40, 50] });
    expect(queries.map((query) => query.contours.length)).toEqual([4, 1]);
    expect(queries[0]).toMatchObject({
      url: '/isochrone?key=k',
      locations: [{ lon: 10, lat: 0.025 }],
      costing: 'truck',
      polygons: true,
      reverse: true,
    });
    expect([holds(sheds[0], 45, 0), holds(sheds[4], 45, 0), holds(sheds[4], 0, 8)]).toEqual([false, true, true]);
  });

  test.each([
    ['far_from_road', /none was found/, () => [400, { error_code: 171, error: 'No suitable edges near location' }]],
    [
      'far_from_road',
      /2783 m/,
      (query) => [200, { features: [...contours(query), feature(point(100, 0), { type: 'snapped' })] }],
    ],
    ['unreachable', /Exceeded max time/, () => [400, { error_code: 151, error: 'Exceeded max time: 120' }]],
    ['unreachable', /no area for 10 minutes/, () => [200, { features: [] }]],
    ['unreachable', /not GeoJSON/, () => [200, 'hello']],
  ])('%s: %s', async (code, message, answer) => {
    const [shed] = await draw({ routing: (await service(answer)).routing, travelTimes: [10] });
    expect(shed).toMatchObject({
      geometry: null,
      properties: { error: { code, message: expect.stringMatching(message) } },
    });
  });
});
